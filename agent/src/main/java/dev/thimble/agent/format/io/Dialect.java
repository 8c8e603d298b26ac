package dev.thimble.agent.format.io;

import dev.thimble.agent.support.UsageException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Overrides for what a text trace leaves in doubt. Zero or null means "find it from the content".
 *
 * @param delimiter what stands between fields; a space stands for any run of blanks
 * @param decimal the decimal mark, a point or a comma
 * @param encoding the encoding of text that has no byte-order mark
 * @param dateOrder how to read a date such as 01/02/03
 * @param timeColumn the time's column by name or number, or {@code none}
 * @param timeUnitNanos nanoseconds in one unit of a time that is written as a number
 * @param headerLine the line that names the columns, from 1, or {@link #NO_HEADER}
 */
public record Dialect(
    char delimiter,
    char decimal,
    @Nullable Charset encoding,
    @Nullable DateOrder dateOrder,
    @Nullable String timeColumn,
    long timeUnitNanos,
    int headerLine) {
  /** Finds everything from the content. */
  public static final Dialect AUTO = new Dialect('\0', '\0', null, null, null, 0, 0);

  /** The header line of a file that has none. */
  public static final int NO_HEADER = -1;

  /** The keys that {@link #of} takes. Each has a flag of the same name, with hyphens. */
  public static final List<String> KEYS =
      List.of(
          "delimiter", "decimal", "encoding", "date_order", "time_column", "time_unit", "header");

  /** The order of day, month and year. */
  public enum DateOrder {
    DMY,
    MDY,
    YMD
  }

  /** Reads settings named by {@link #KEYS}. A bad key or value is a {@link UsageException}. */
  public static Dialect of(Map<String, String> settings) {
    for (String key : settings.keySet()) {
      if (!KEYS.contains(key)) {
        throw new UsageException(
            "no input setting \"" + key + "\"; the settings are " + String.join(", ", KEYS));
      }
    }
    return new Dialect(
        parseDelimiter(settings.get("delimiter")),
        parseDecimal(settings.get("decimal")),
        parseEncoding(settings.get("encoding")),
        parseDateOrder(settings.get("date_order")),
        settings.get("time_column"),
        parseTimeUnit(settings.get("time_unit")),
        parseHeader(settings.get("header")));
  }

  private static char parseDelimiter(@Nullable String text) {
    if (text == null) {
      return '\0';
    }
    return switch (lower(text)) {
      case "tab", "\\t", "\t" -> '\t';
      case "space", " " -> ' ';
      case "comma" -> ',';
      case "semicolon" -> ';';
      case "pipe" -> '|';
      default -> {
        if (!text.matches("[\\p{Punct}&&[^\"+.-]]")) {
          throw bad("delimiter", text, "tab, space or one punctuation mark such as ; or |");
        }
        yield text.charAt(0);
      }
    };
  }

  private static char parseDecimal(@Nullable String text) {
    if (text == null) {
      return '\0';
    }
    return switch (lower(text)) {
      case "point", "." -> '.';
      case "comma", "," -> ',';
      default -> throw bad("decimal", text, "point or comma");
    };
  }

  private static @Nullable Charset parseEncoding(@Nullable String text) {
    if (text == null) {
      return null;
    }
    try {
      Charset charset =
          lower(text).equals("latin-1") ? StandardCharsets.ISO_8859_1 : Charset.forName(text);
      if (charset.canEncode()) {
        return charset;
      }
    } catch (IllegalArgumentException e) {
      throw bad("encoding", text, "a name such as utf-8, utf-16le, latin1 or windows-1250");
    }
    throw bad("encoding", text, "an encoding that Java can also write");
  }

  private static @Nullable DateOrder parseDateOrder(@Nullable String text) {
    if (text == null) {
      return null;
    }
    return switch (lower(text)) {
      case "dmy" -> DateOrder.DMY;
      case "mdy" -> DateOrder.MDY;
      case "ymd" -> DateOrder.YMD;
      default -> throw bad("date-order", text, "dmy, mdy or ymd");
    };
  }

  private static long parseTimeUnit(@Nullable String text) {
    if (text == null) {
      return 0;
    }
    return switch (lower(text)) {
      case "s" -> 1_000_000_000;
      case "ms" -> 1_000_000;
      case "us" -> 1_000;
      case "ns" -> 1;
      default -> throw bad("time-unit", text, "s, ms, us or ns");
    };
  }

  private static int parseHeader(@Nullable String text) {
    if (text == null) {
      return 0;
    }
    if (lower(text).equals("none")) {
      return NO_HEADER;
    }
    if (!text.matches("[1-9][0-9]{0,5}")) {
      throw bad("header", text, "a line number from 1, or none");
    }
    return Integer.parseInt(text);
  }

  private static String lower(String text) {
    return text.toLowerCase(Locale.ROOT);
  }

  private static UsageException bad(String flag, String text, String allowed) {
    return new UsageException("--" + flag + " is \"" + text + "\"; it must be " + allowed);
  }
}
