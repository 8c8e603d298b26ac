package dev.thimble.agent.source.text;

import dev.thimble.agent.source.ReadOptions;
import dev.thimble.agent.source.field.Decimal;
import dev.thimble.agent.source.field.NumberField;
import dev.thimble.agent.source.field.Words;
import dev.thimble.agent.source.text.Cell.Kind;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** Reads one numeric column of each row. */
final class Readings {
  private static final String[] INFINITIES = {
    "inf", "+inf", "-inf", "infinity", "+infinity", "-infinity"
  };
  private static final int ROWS_TO_TRUST_DECIMALS = 20;

  /** What a row held. */
  enum Outcome {
    NUMBER,
    MISSING,
    INFINITE,
    IN_DOUBT
  }

  final int column;
  final Decimal number;
  private final Row row;
  private final NumberField field;
  private final double[] missing;
  // The digits after the mark, if all but the last of the first rows agree; else 0.
  private int decimals;
  private int agreeing;

  Readings(Layout layout, int column, ReadOptions options) {
    this.column = column;
    row = layout.table().row();
    field = layout.field(column, options);
    number = field.number();
    NumberField typed = new NumberField('.', false);
    missing =
        options.missing().stream()
            .map(text -> text.strip().getBytes(StandardCharsets.UTF_8))
            .mapToDouble(b -> typed.parse(b, 0, b.length) ? typed.number().value() : Double.NaN)
            .toArray();
    List<Cell> cells = column < 0 ? List.of() : layout.table().columns().get(column).cells();
    for (Cell cell : cells.subList(0, Math.max(0, cells.size() - 1))) {
      if (cell.kind() == Kind.NUMBER && field.parse(cell.bytes(), 0, cell.raw().length())) {
        decimals = agreeing++ == 0 || decimals == number.decimals() ? number.decimals() : 0;
      }
    }
  }

  Outcome read() {
    if (!row.find(column)) {
      return Outcome.MISSING;
    }
    if (!field.parse(row.bytes, row.from, row.to)) {
      boolean infinite = Words.indexIn(INFINITIES, row.bytes, row.from, row.to) >= 0;
      return field.inDoubt() ? Outcome.IN_DOUBT : infinite ? Outcome.INFINITE : Outcome.MISSING;
    }
    double value = number.value();
    for (double none : missing) {
      if (value == none) {
        return Outcome.MISSING;
      }
    }
    return Double.isInfinite(value) ? Outcome.INFINITE : Outcome.NUMBER;
  }

  /** Whether the number just read, from a row with no line end, may have lost its last digits. */
  boolean looksCut(Lines.Ending ending) {
    if (row.to < row.end) {
      return false;
    }
    if (ending == Lines.Ending.ZEROS) {
      return decimals <= 0 || number.decimals() < decimals;
    }
    return agreeing >= ROWS_TO_TRUST_DECIMALS && decimals > 0 && number.decimals() < decimals;
  }
}
