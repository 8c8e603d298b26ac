package dev.thimble.agent.format.text.layout;

import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.number.Decimal;
import dev.thimble.agent.format.number.NumberField;
import dev.thimble.agent.format.number.Words;
import dev.thimble.agent.format.text.column.Cell;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.scan.Lines;
import dev.thimble.agent.format.text.syntax.Affixes;
import dev.thimble.agent.format.text.syntax.DelimitedRow;
import dev.thimble.agent.format.text.syntax.Row;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** Reads one numeric column of each row. */
public final class Readings {
  private static final String[] INFINITIES = {
    "inf", "+inf", "-inf", "infinity", "+infinity", "-infinity"
  };
  private static final int ROWS_TO_TRUST_DECIMALS = 20;

  /** What a row held. */
  public enum Outcome {
    NUMBER,
    ABSENT,
    MISSING,
    INFINITE,
    IN_DOUBT
  }

  public final int column;
  public final Decimal number;
  private final Row row;
  // The column that must hold the label, or -1.
  private final int labels;
  private final byte[] label;
  private final NumberField field;
  private final Affixes affixes;
  // The first unit in the next column, if that holds units and is no key.
  private final byte[] unit;
  private final double[] missing;
  // The digits after the mark, if 99 in 100 of the first rows, less the last, agree; else 0.
  private final int decimals;
  private final int agreeing;

  public Readings(Layout layout, int column, ReadOptions options, Row row) {
    Column.Part part = column < 0 ? null : layout.table().columns().get(column).part();
    this.column = part == null ? column : part.values();
    labels = part == null ? -1 : part.labels();
    label = part == null ? new byte[0] : part.raw().getBytes(StandardCharsets.ISO_8859_1);
    this.row = row;
    field = layout.field(column, options);
    number = field.number();
    affixes = column < 0 ? Affixes.NONE : layout.table().columns().get(column).affixes();
    boolean unitsFollow =
        layout.values().contains(column)
            && part == null
            && layout.keys().isEmpty()
            && row instanceof DelimitedRow
            && column + 1 < layout.table().columns().size()
            && layout.column(column + 1).holdsUnits();
    unit = unitsFollow ? layout.column(column + 1).firstUnit().bytes() : new byte[0];
    NumberField typed =
        options.dialect().hexadecimal() ? NumberField.hexadecimal() : new NumberField('.', false);
    missing =
        options.missing().stream()
            .map(text -> text.strip().getBytes(StandardCharsets.UTF_8))
            .mapToDouble(b -> typed.parse(b, 0, b.length) ? typed.number().value() : Double.NaN)
            .toArray();
    List<Cell> cells = column < 0 ? List.of() : layout.table().columns().get(column).cells();
    List<Integer> shown = new ArrayList<>();
    for (Cell cell : cells.subList(0, Math.max(0, cells.size() - 1))) {
      if (cell.kind() == Kind.NUMBER && field.parse(cell.bytes(), 0, cell.raw().length())) {
        shown.add(number.decimals());
      }
    }
    int most = shown.isEmpty() ? 0 : Collections.max(shown);
    agreeing = Collections.frequency(shown, most);
    decimals = agreeing >= shown.size() - shown.size() / 100 ? most : 0;
  }

  public boolean isOfEveryRow() {
    return labels < 0;
  }

  public Outcome read() {
    if (labels >= 0
        && !(row.find(labels)
            && Arrays.equals(row.bytes, row.from, row.to, label, 0, label.length))) {
      return (row.find(labels) && row.holdsKey() && row.find(column) && row.holdsKey())
              || row.isAboutAnother(column)
          ? Outcome.ABSENT
          : Outcome.MISSING;
    }
    if (!row.find(column)) {
      return row.isAboutAnother(column) ? Outcome.ABSENT : Outcome.MISSING;
    }
    affixes.strip(row);
    if (!field.parse(row.bytes, row.from, row.to)) {
      boolean infinite = Words.indexIn(INFINITIES, row.bytes, row.from, row.to) >= 0;
      return field.inDoubt() ? Outcome.IN_DOUBT : infinite ? Outcome.INFINITE : Outcome.MISSING;
    }
    if (meansMissing(number.value())) {
      return Outcome.MISSING;
    }
    return Double.isInfinite(number.value()) ? Outcome.INFINITE : Outcome.NUMBER;
  }

  /** The value of a field that is not yet trimmed, or NaN if {@link #read} would find none. */
  public double plain(byte[] bytes, int from, int to) {
    if (unit.length > 0 && !hasUsualUnit(bytes, to)) {
      return Double.NaN;
    }
    double value = field.parseShort(bytes, from, to);
    if (Double.isNaN(value)) {
      row.point(bytes, from, to);
      row.take(from, to);
      value = parseFound();
    }
    return meansMissing(value) ? Double.NaN : value;
  }

  /**
   * Whether the column has no units beside it, or the first one follows the field that ends here.
   */
  public boolean hasUsualUnit(byte[] bytes, int fieldEnd) {
    int at = fieldEnd + 1;
    while (unit.length > 0 && (bytes[at] == ' ' || bytes[at] == '"' || bytes[at] == ',')) {
      at++;
    }
    int same = 0;
    while (same < unit.length && bytes[at + same] == unit[same]) {
      same++;
    }
    return unit.length == 0 || (same == unit.length && !Words.isLetter(bytes[at + same]));
  }

  /** The same for the field that the row has found. */
  public double plainFound() {
    double value = field.parseShort(row.bytes, row.from, row.to);
    value = Double.isNaN(value) ? parseFound() : value;
    return meansMissing(value) ? Double.NaN : value;
  }

  private double parseFound() {
    affixes.strip(row);
    boolean parsed = field.parse(row.bytes, row.from, row.to) && Double.isFinite(number.value());
    return parsed ? number.value() : Double.NaN;
  }

  private boolean meansMissing(double value) {
    for (double none : missing) {
      if (value == none) {
        return true;
      }
    }
    return false;
  }

  /** Whether the number just read, from a row that ends early, may have lost its last digits. */
  public boolean looksCut(Lines.Ending ending) {
    if (row.to < row.end) {
      return false;
    }
    if (ending == Lines.Ending.ZEROS) {
      return decimals <= 0 || number.decimals() < decimals;
    }
    return agreeing >= ROWS_TO_TRUST_DECIMALS && decimals > 0 && number.decimals() < decimals;
  }
}
