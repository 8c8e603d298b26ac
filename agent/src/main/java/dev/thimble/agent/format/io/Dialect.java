package dev.thimble.agent.format.io;

import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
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

  /** The header line of a file that has none. */
  public static final int NO_HEADER = -1;

  public static final Setting<Character> DELIMITER =
      Setting.of(
          "delimiter",
          "CHAR",
          "What stands between fields: a punctuation mark, tab or space.",
          Dialect::parseDelimiter);
  public static final Setting<Character> DECIMAL =
      Setting.of("decimal", "point|comma", "The decimal mark.", Dialect::parseDecimal);
  public static final Setting<Charset> ENCODING =
      Setting.of(
          "encoding",
          "NAME",
          "The encoding of text with no byte-order mark, such as windows-1250.",
          Dialect::parseEncoding);
  public static final Setting<DateOrder> DATE_ORDER =
      Setting.choice(
          "date_order", "How to read a date such as 01/02/03.", List.of(DateOrder.values()));
  public static final Setting<String> TIME_COLUMN =
      Setting.text(
          "time_column", "NAME", "The time's column or JSON key, its number from 1, or none.");
  public static final Setting<Long> TIME_UNIT =
      Setting.choice(
          "time_unit",
          "The unit of times that are written as numbers.",
          List.of("s", "ms", "us", "ns"),
          List.of(1_000_000_000L, 1_000_000L, 1_000L, 1L));
  public static final Setting<Integer> HEADER =
      Setting.of(
          "header",
          "LINE",
          "The number of the line that names the columns, or none.",
          Dialect::parseHeader);

  static final List<Setting<?>> SETTINGS =
      List.of(DELIMITER, DECIMAL, ENCODING, DATE_ORDER, TIME_COLUMN, TIME_UNIT, HEADER);

  /** The order of day, month and year. */
  public enum DateOrder {
    DMY,
    MDY,
    YMD
  }

  static Dialect of(Settings given) {
    return new Dialect(
        given.get(DELIMITER, '\0'),
        given.get(DECIMAL, '\0'),
        given.get(ENCODING),
        given.get(DATE_ORDER),
        given.get(TIME_COLUMN),
        given.get(TIME_UNIT, 0L),
        given.get(HEADER, 0));
  }

  private static char parseDelimiter(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "tab", "\\t", "\t" -> '\t';
      case "space", " " -> ' ';
      case "comma" -> ',';
      case "semicolon" -> ';';
      case "pipe" -> '|';
      default -> {
        if (!text.matches("[\\p{Punct}&&[^\"+.-]]")) {
          throw bad(text, "tab, space or one punctuation mark such as ; or |");
        }
        yield text.charAt(0);
      }
    };
  }

  private static char parseDecimal(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "point", "." -> '.';
      case "comma", "," -> ',';
      default -> throw bad(text, "point or comma");
    };
  }

  private static Charset parseEncoding(String text) {
    try {
      Charset charset =
          text.equalsIgnoreCase("latin-1") ? StandardCharsets.ISO_8859_1 : Charset.forName(text);
      if (charset.canEncode()) {
        return charset;
      }
    } catch (IllegalArgumentException e) {
      throw bad(text, "a name such as utf-8, utf-16le, latin1 or windows-1250");
    }
    throw bad(text, "an encoding that Java can also write");
  }

  private static int parseHeader(String text) {
    if (text.equalsIgnoreCase("none")) {
      return NO_HEADER;
    }
    if (!text.matches("[1-9][0-9]{0,5}")) {
      throw bad(text, "a line number from 1, or none");
    }
    return Integer.parseInt(text);
  }

  private static IllegalArgumentException bad(String text, String allowed) {
    return new IllegalArgumentException("it is \"" + text + "\"; it must be " + allowed);
  }
}
