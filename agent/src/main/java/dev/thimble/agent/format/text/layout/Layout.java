package dev.thimble.agent.format.text.layout;

import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.number.NumberField;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.column.Names;
import dev.thimble.agent.format.text.column.NoColumnException;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.layout.Measurements.Rank;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.format.text.time.TimeColumns;
import dev.thimble.agent.support.InputException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Which columns of a table to read. The index of one that is not wanted is -1. */
public record Layout(
    Table table, List<Integer> values, int key, int weight, int change, TimeColumns times) {
  private static final int MAX_OTHERS = 8;

  public static Layout choose(Table table, ReadOptions options, String name) {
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

    int weight = named(columns, options.weight(), name);
    int change = named(columns, options.change(), name);
    TimeColumns times = TimeColumns.choose(columns, values, options, name);
    Layout layout = new Layout(table, values, key, weight, change, times);
    if (!values.isEmpty()) {
      return layout;
    }
    List<Integer> candidates = layout.candidates(Rank.EMPTY_BOOKKEEPING);
    for (int i = 0; i < columns.size(); i++) {
      if (columns.get(i).name().equals(options.preferred())
          && i != key
          && !times.columns().contains(i)) {
        candidates = List.of(i);
        break;
      }
    }
    if (candidates.isEmpty()) {
      throw new NoColumnException(
          name
              + ": no column holds numbers; "
              + Names.list(columns)
              + (options.pattern() == null
                  ? ". If they are split wrongly, give --delimiter, --header or --column"
                  : ""));
    }
    return new Layout(table, List.of(candidates.get(0)), key, weight, change, times);
  }

  /** The columns that could be the value's, the best first. */
  private List<Integer> candidates(Rank worst) {
    List<Column> columns = table.columns();
    boolean parted = columns.stream().anyMatch(column -> column.part() != null);
    Measurements measurements = new Measurements(table);
    Map<Rank, List<Integer>> ranked = new EnumMap<>(Rank.class);
    for (int i = 0; i < columns.size(); i++) {
      Rank rank = measurements.rank(i);
      rank = rank == Rank.MEASUREMENT && (i == weight || i == change) ? Rank.SECOND_CHOICE : rank;
      if (rank.compareTo(worst) <= 0
          && i != key
          && !times.columns().contains(i)
          && parted == (columns.get(i).part() != null)) {
        ranked.computeIfAbsent(rank, unused -> new ArrayList<>()).add(i);
      }
    }
    return ranked.values().stream().flatMap(List::stream).toList();
  }

  /** Tells which column was chosen, and what else there is. */
  public String choice() {
    List<String> others = new ArrayList<>();
    for (int other : candidates(Rank.BOOKKEEPING)) {
      if (other != value() && table.columns().get(other).kind() == Kind.NUMBER) {
        others.add(others.size() < MAX_OTHERS ? label(other) : "...");
      }
    }
    String listed = String.join(", ", others.subList(0, Math.min(others.size(), MAX_OTHERS + 1)));
    return "reading column "
        + label(value())
        + "; --column chooses another"
        + (others.isEmpty() ? "" : ": " + listed);
  }

  public String label(int column) {
    return TextEncoding.shown(Names.label(table.columns(), column));
  }

  public int value() {
    return values.get(0);
  }

  private static int named(List<Column> columns, @Nullable String wanted, String name) {
    return wanted == null ? -1 : Names.require(columns, wanted, name);
  }

  /** A parser for a column, with the decimal mark that it or its neighbours show. */
  NumberField field(int column, ReadOptions options) {
    if (options.dialect().decimal() != 0) {
      return new NumberField(options.dialect().decimal(), true);
    }
    char mark = column < 0 ? '\0' : table.columns().get(column).mark();
    for (int i = 0; i < table.columns().size() && mark == 0; i++) {
      Column other = table.columns().get(i);
      mark = other.kind() == Kind.NUMBER && !times.columns().contains(i) ? other.mark() : '\0';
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
  public List<String> valueNames() {
    List<String> names = new ArrayList<>();
    for (int value : values) {
      String name = table.columns().get(value).name();
      boolean own = !name.isEmpty() && !names.contains(name);
      names.add(own ? name : values.size() == 1 ? "value" : Integer.toString(value + 1));
    }
    return List.copyOf(names);
  }
}
