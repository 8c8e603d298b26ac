package dev.thimble.agent.format.text.column;

import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.number.DateOrders;
import dev.thimble.agent.format.number.DateText;
import dev.thimble.agent.format.number.NumberField;
import dev.thimble.agent.format.number.Words;
import dev.thimble.agent.format.text.syntax.Affixes;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.format.text.syntax.Row;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A field of one of the first records, and what it looks like.
 *
 * @param raw the text, with one char for each byte
 * @param mark the decimal mark that it shows beyond doubt, or 0
 * @param digits how many it has, if it is a number, a date or a time
 */
public record Cell(String raw, Kind kind, double number, char mark, Affixes affixes, int digits) {
  public Cell(String raw, Kind kind, double number, char mark, Affixes affixes) {
    this(raw, kind, number, mark, affixes, kind.isTyped() ? Line.digitsOf(raw) : 0);
  }

  public static final Cell EMPTY = new Cell("", Kind.MISSING, 0, '\0', Affixes.NONE);

  /** What a cell, or most of a column, holds. */
  public enum Kind {
    MISSING,
    TEXT,
    CLOCK,
    DATE,
    NUMBER;

    public boolean isTyped() {
      return this != MISSING && this != TEXT;
    }
  }

  /** Tells what fields are. */
  public static final class Judge {
    private static final String[] NO_READING =
        "na n/a nan -nan null none nil - -- --- ? . inf -inf +inf infinity -infinity"
            .split(" ", -1);

    private final NumberField number = new NumberField('.', false);
    private final DateText date = new DateText();
    private final List<String> missing;
    private final @Nullable NumberField hex;

    public Judge(ReadOptions options) {
      missing = options.missing();
      hex = options.dialect().hexadecimal() ? NumberField.hexadecimal() : null;
    }

    /** The field that the row last found. */
    public Cell cell(Row row) {
      if (row.from == row.to) {
        return EMPTY;
      }
      String raw = new String(row.bytes, row.from, row.to - row.from, StandardCharsets.ISO_8859_1);
      if (number.parse(row.bytes, row.from, row.to)) {
        return numeric(raw, row, Affixes.NONE);
      }
      // Without a digit, a word such as "adc" is more likely a name.
      if (hex != null
          && (Line.digitsOf(raw) > 0 || raw.matches("(?i)f+"))
          && hex.parse(row.bytes, row.from, row.to)) {
        return new Cell(raw, Kind.NUMBER, hex.number().value(), '\0', Affixes.NONE);
      }
      Kind kind = Kind.TEXT;
      if (date.parse(row.bytes, row.from, row.to)
          && (!date.hasDate() || DateOrders.isValid(date))) {
        kind = date.hasDate() ? Kind.DATE : Kind.CLOCK;
      } else if (Words.indexIn(NO_READING, row.bytes, row.from, row.to) >= 0
          || missing.contains(raw)
          || (raw.startsWith("#") && (raw.endsWith("!") || raw.equals("#N/A")))) {
        kind = Kind.MISSING;
      } else {
        Affixes affixes = Affixes.of(raw);
        if (affixes.strip(row) && number.parse(row.bytes, row.from, row.to)) {
          return numeric(raw, row, affixes);
        }
      }
      return new Cell(raw, kind, 0, '\0', Affixes.NONE);
    }

    private Cell numeric(String raw, Row row, Affixes affixes) {
      double value = number.number().value();
      char mark = number.markShownBy(row.bytes, row.from, row.to);
      return new Cell(raw, Kind.NUMBER, value, mark, affixes);
    }
  }

  // Written out, since linking a record's own equals takes a tenth of a short run.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Cell cell && raw.equals(cell.raw) && kind == cell.kind;
  }

  @Override
  public int hashCode() {
    return raw.hashCode();
  }

  public Cell withUnit(String unit) {
    return new Cell(raw, kind, number, mark, new Affixes("", unit), digits);
  }

  public boolean hasAffixes() {
    return !affixes.prefix().isEmpty() || !affixes.suffix().isEmpty();
  }

  public byte[] bytes() {
    return raw.getBytes(StandardCharsets.ISO_8859_1);
  }
}
