package dev.thimble.agent.cli;

import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.ReadOptions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how to read a trace, as a picocli mixin. */
public final class InputFlags {
  @Option(
      names = "--column",
      paramLabel = "NAME",
      description =
          "The value's column or JSON key, or its number from 1. Default: the first numeric column"
              + " that is not a time or a row number.")
  private @Nullable String column;

  @Option(
      names = "--missing",
      paramLabel = "TEXT",
      description = "One more spelling of \"no reading\", such as -200. May repeat.")
  private List<String> missing = new ArrayList<>();

  @Option(
      names = "--weight",
      paramLabel = "NAME",
      description = "The weight's column, or length for packets.")
  private @Nullable String weight;

  @Option(
      names = "--change",
      paramLabel = "NAME",
      description = "For distinct: the column that adds to or takes from the value's count.")
  private @Nullable String change;

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR",
      description = "What stands between fields: a punctuation mark, tab or space.")
  private @Nullable String delimiter;

  @Option(names = "--decimal", paramLabel = "point|comma", description = "The decimal mark.")
  private @Nullable String decimal;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The encoding of text with no byte-order mark, such as windows-1250.")
  private @Nullable String encoding;

  @Option(
      names = "--date-order",
      paramLabel = "dmy|mdy|ymd",
      description = "How to read a date such as 01/02/03.")
  private @Nullable String dateOrder;

  @Option(
      names = "--time-column",
      paramLabel = "NAME",
      description = "The time's column or JSON key, its number from 1, or none.")
  private @Nullable String timeColumn;

  @Option(
      names = "--time-unit",
      paramLabel = "s|ms|us|ns",
      description = "The unit of times that are written as numbers.")
  private @Nullable String timeUnit;

  @Option(
      names = "--header",
      paramLabel = "LINE",
      description = "The number of the line that names the columns, or none.")
  private @Nullable String header;

  /** The options that the flags ask for. A bad value is a {@code UsageException}. */
  public ReadOptions toOptions() {
    Map<String, String> settings = new HashMap<>();
    put(settings, "delimiter", delimiter);
    put(settings, "decimal", decimal);
    put(settings, "encoding", encoding);
    put(settings, "date_order", dateOrder);
    put(settings, "time_column", timeColumn);
    put(settings, "time_unit", timeUnit);
    put(settings, "header", header);
    return new ReadOptions(column, missing, weight, change, false, Dialect.of(settings));
  }

  private static void put(Map<String, String> settings, String key, @Nullable String value) {
    if (value != null) {
      settings.put(key, value);
    }
  }
}
