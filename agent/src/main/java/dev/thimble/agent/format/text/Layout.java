package dev.thimble.agent.format.text;

import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.number.NumberField;
import dev.thimble.agent.format.text.Cell.Kind;
import dev.thimble.agent.support.InputException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which columns of a table to read. The index of one that is not wanted is -1. */
record Layout(
    Table table, List<Integer> values, int key, int weight, int change, TimeColumns times) {
  private static final int ROWS_TO_TRUST_A_RISE = 8;

  static Layout choose(Table table, ReadOptions options, String name) {
    List<Column> columns = table.columns();
    if (!table.hasRows() && table.preamble().stream().noneMatch(Line::hasContent)) {
      return new Layout(table, List.of(0), -1, -1, -1, TimeColumns.NONE);
    }
    List<Integer> values = new ArrayList<>();
    for (String wanted : options.columns()) {
      int index = Names.require(columns, wanted, name);
      if (values.contains(index)) {
        String twin = options.columns().get(values.indexOf(index));
        throw new InputException(
            name + ": \"" + twin + "\" and \"" + wanted + "\" are one column; give it once");
      }
      values.add(index);
    }
    int key = named(columns, options.per(), name);
    int value = values.isEmpty() ? -1 : values.get(0);
    int weight = named(columns, options.weight(), name);
    int change = named(columns, options.change(), name);
    TimeColumns times = TimeColumns.choose(columns, value, options, name);
    int best = Integer.MAX_VALUE;
    for (int i = 0; i < columns.size() && options.column() == null; i++) {
      Column column = columns.get(i);
      boolean time = i == times.column() || i == times.clock();
      boolean spoken = i == weight || i == change;
      int rank = time ? 5 : isBookkeeping(column, i) || isInDate(columns, i) ? 3 : spoken ? 1 : 0;
      if (i == key) {
        continue;
      } else if (column.name().equals(options.preferred()) && !time) {
        rank = -1;
      } else if (column.kind() == Kind.MISSING) {
        rank = Math.max(rank + 1, 2);
      } else if (column.kind() != Kind.NUMBER || time) {
        continue;
      }
      if (rank < best) {
        best = rank;
        value = i;
      }
    }
    if (value < 0) {
      throw new InputException(
          name
              + ": no column holds numbers; "
              + Names.list(columns)
              + ". If they are split wrongly, give --delimiter, --header or --column");
    }
    return new Layout(
        table, values.isEmpty() ? List.of(value) : values, key, weight, change, times);
  }

  int value() {
    return values.get(0);
  }

  private static int named(List<Column> columns, @Nullable String wanted, String name) {
    return wanted == null ? -1 : Names.require(columns, wanted, name);
  }

  /** Whether a column counts rows or tells the time, rather than holding readings. */
  private static boolean isBookkeeping(Column column, int index) {
    String name = column.name();
    if (Names.isTime(name) || Names.isCalendarPart(name) || Names.isCounter(name)) {
      return true;
    }
    if (column.kind() != Kind.NUMBER || name.equalsIgnoreCase("value")) {
      return false;
    }
    List<Cell> cells = column.typical();
    boolean many = cells.size() >= ROWS_TO_TRUST_A_RISE;
    boolean counts =
        column.isWhole()
            && column.stepsBy(1, 1)
            && (many
                || (cells.size() > 1 && name.isEmpty())
                || ((cells.size() > 1 || index == 0) && Math.abs(cells.get(0).number()) <= 1));
    boolean elapses = name.equals("t") && column.stepsBy(0, Double.MAX_VALUE);
    return counts || (index == 0 && (elapses || (many && column.rises())));
  }

  /** Whether a column is the day or year of "Mon Dec 21 15:04:05 UTC 2026", split at its blanks. */
  private static boolean isInDate(List<Column> columns, int index) {
    boolean year = columns.get(index).isWithin(1970, 2100);
    int clock = year ? index - 1 : index + 1;
    while (year && clock > index - 3 && clock > 0 && columns.get(clock).kind() == Kind.TEXT) {
      clock--;
    }
    return clock >= 2
        && clock < columns.size()
        && columns.get(index).isWhole()
        && columns.get(clock).kind() == Kind.CLOCK
        && columns.get(clock - 1).isWithin(1, 31)
        && columns.get(clock - 2).kind() == Kind.TEXT
        && columns.get(clock - 2).typical().get(0).raw().matches("[A-Z][a-z]{2}");
  }

  /** A parser for a column, with the decimal mark that it or its neighbours show. */
  NumberField field(int column, ReadOptions options) {
    if (options.dialect().decimal() != 0) {
      return new NumberField(options.dialect().decimal(), true);
    }
    char mark = column < 0 ? '\0' : table.columns().get(column).mark();
    for (int i = 0; i < table.columns().size() && mark == 0; i++) {
      Column other = table.columns().get(i);
      mark = other.kind() == Kind.NUMBER && i != times.column() ? other.mark() : '\0';
    }
    if (mark == 0 && column >= 0 && table.delimiter() == ';') {
      // Semicolons are used where the comma is the decimal mark.
      mark =
          table.columns().get(column).cells().stream().anyMatch(c -> c.raw().contains(","))
              ? ','
              : '\0';
    }
    return new NumberField(mark, false);
  }

  /** The values' names. One with none of its own is "value" if it is alone, and else its number. */
  List<String> valueNames() {
    List<String> names = new ArrayList<>();
    for (int value : values) {
      String name = table.columns().get(value).name();
      boolean own = !name.isEmpty() && !names.contains(name);
      names.add(own ? name : values.size() == 1 ? "value" : Integer.toString(value + 1));
    }
    return List.copyOf(names);
  }
}
