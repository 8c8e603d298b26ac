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
 * @param syntax how a line holds its readings
 * @param delimiter what stands between fields; a space stands for any run of blanks
 * @param decimal the decimal mark, a point or a comma
 * @param encoding the encoding of text that has no byte-order mark
 * @param dateOrder how to read a date such as 01/02/03
 * @param timeColumn the time's column by name or number, or {@code none}
 * @param timeUnitNanos nanoseconds in one unit of a time that is written as a number
 * @param headerLine the line that names the columns, from 1, or {@link #NO_HEADER}
 * @param upperHeaderLine the line of the header's upper row, if it has two
 * @param firstRow the line of a table's first row
 * @param hexadecimal whether the readings are
 */
public record Dialect(
    @Nullable Syntax syntax,
    char delimiter,
    char decimal,
    @Nullable Charset encoding,
    @Nullable DateOrder dateOrder,
    @Nullable String timeColumn,
    long timeUnitNanos,
    int headerLine,
    int upperHeaderLine,
    int firstRow,
    boolean hexadecimal) {

  /** The header line of a file that has none. */
  public static final int NO_HEADER = -1;

  /** The time column of a log whose dates have lines of their own. */
  public static final String DATES_ABOVE = "above";

  public static final Setting<Syntax> SYNTAX =
      Setting.choice(
          "syntax",
          "How a line holds its readings: by position, as name=value, after any words, or as JSON.",
          List.of(Syntax.values()));
  public static final Setting<Character> DELIMITER =
      Setting.of(
          "delimiter",
          "CHAR",
          "What stands between fields: a punctuation mark, tab, space or none.",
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
          "time_column",
          "NAME",
          "The time's column or JSON key, its number from 1, above or none.");
  public static final Setting<Long> TIME_UNIT =
      Setting.choice(
          "time_unit",
          "The unit of times that are written as numbers.",
          List.of("s", "ms", "us", "ns"),
          List.of(1_000_000_000L, 1_000_000L, 1_000L, 1L));
  public static final Setting<List<Integer>> HEADER =
      Setting.of(
          "header",
          "LINE",
          "The number of the line that names the columns, two such as 1-2, or none.",
          Dialect::parseHeader);
  public static final Setting<Long> FIRST_ROW =
      Setting.whole(
          "first_row", "LINE", "The number of the line where a table's rows begin.", 1, 999_999);
  public static final Setting<Integer> RADIX =
      Setting.choice(
          "radix", "16 if the readings are hexadecimal.", List.of("10", "16"), List.of(10, 16));

  static final List<Setting<?>> SETTINGS =
      List.of(
          SYNTAX,
          DELIMITER,
          HEADER,
          FIRST_ROW,
          DECIMAL,
          RADIX,
          ENCODING,
          TIME_COLUMN,
          TIME_UNIT,
          DATE_ORDER);

  /** How a line holds its readings. */
  public enum Syntax {
    TABLE,
    NAMED,
    WORDS,
    JSON
  }

  /** The order of day, month and year. */
  public enum DateOrder {
    DMY,
    MDY,
    YMD
  }

  static Dialect of(Settings given) {
    List<Integer> header = given.get(HEADER, List.of(0, 0));
    return new Dialect(
        given.get(SYNTAX),
        given.get(DELIMITER, '\0'),
        given.get(DECIMAL, '\0'),
        given.get(ENCODING),
        given.get(DATE_ORDER),
        given.get(TIME_COLUMN),
        given.get(TIME_UNIT, 0L),
        header.get(1),
        header.get(0),
        given.get(FIRST_ROW, 0L).intValue(),
        given.get(RADIX, 10) == 16);
  }

  /** A delimiter as its flag spells it. */
  public static String nameOf(char delimiter) {
    int index = "\t ,;|\n".indexOf(delimiter);
    return index < 0
        ? String.valueOf(delimiter)
        : List.of("tab", "space", "comma", "semicolon", "pipe", "none").get(index);
  }

  private static char parseDelimiter(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "tab", "\\t", "\t" -> '\t';
      case "space", " " -> ' ';
      case "comma" -> ',';
      case "semicolon" -> ';';
      case "pipe" -> '|';
      case "none" -> '\n';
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

  private static List<Integer> parseHeader(String text) {
    if (text.equalsIgnoreCase("none")) {
      return List.of(0, NO_HEADER);
    }
    if (!text.matches("([1-9][0-9]{0,5}-)?[1-9][0-9]{0,5}")) {
      throw bad(text, "a line number from 1, two such as 1-2, or none");
    }
    int dash = text.indexOf('-');
    return List.of(
        dash < 0 ? 0 : Integer.parseInt(text, 0, dash, 10),
        Integer.parseInt(text.substring(dash + 1)));
  }

  private static IllegalArgumentException bad(String text, String allowed) {
    return new IllegalArgumentException("it is \"" + text + "\"; it must be " + allowed);
  }
}
