package dev.thimble.agent.format.text.layout;

import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.number.NumberField;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.column.Names;
import dev.thimble.agent.format.text.column.NoColumnException;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.format.text.time.TimeColumns;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * How a text is read: its table, and which columns are what. It prints as flags, and those give the
 * same layout back. The index of a column that is not wanted is -1.
 *
 * @param keys the columns of the key's parts
 * @param dateLines those of the first lines that hold a date alone
 */
public record Layout(
    Table table,
    List<Integer> values,
    List<Integer> keys,
    int weight,
    int change,
    TimeColumns times,
    List<Line> dateLines) {
  private static final int MAX_OTHERS = 8;

  /** Finds the columns that the options name, and the best for a value if they name none. */
  public static Layout choose(Table table, List<Line> dateLines, ReadOptions options, String name) {
    List<Column> columns = table.columns();
    if (!table.hasRows() && table.preamble().stream().noneMatch(Line::hasContent)) {
      return new Layout(table, List.of(0), List.of(), -1, -1, TimeColumns.NONE, List.of());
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
    List<Integer> keys =
        options.per().stream().map(key -> Names.require(columns, key, name)).toList();
    int weight = named(columns, options.weight(), name);
    int change = named(columns, options.change(), name);
    TimeColumns times = TimeColumns.choose(columns, values, dateLines, options, name);
    Layout layout = new Layout(table, values, keys, weight, change, times, dateLines);
    return values.isEmpty() ? layout.withDefault(options, name) : layout;
  }

  private Layout withDefault(ReadOptions options, String name) {
    List<Column> columns = table.columns();
    List<Integer> candidates = candidates();
    for (int i = columns.size() - 1; i >= 0; i--) {
      if (columns.get(i).name().equals(options.preferred()) && isFree(i)) {
        candidates = List.of(i);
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
    return new Layout(table, List.of(candidates.get(0)), keys, weight, change, times, dateLines);
  }

  private boolean isFree(int column) {
    return !keys.contains(column) && !times.columns().contains(column);
  }

  /** The columns that could be the value's, the best first. */
  private List<Integer> candidates() {
    List<Column> columns = table.columns();
    boolean parted = columns.stream().anyMatch(column -> column.part() != null);
    Roles roles = new Roles(table);
    Map<Integer, List<Integer>> ranked = new TreeMap<>();
    for (int i = 0; i < columns.size(); i++) {
      Roles.Role role = roles.of(i);
      if (role != Roles.Role.TEXT && isFree(i) && parted == (columns.get(i).part() != null)) {
        ranked
            .computeIfAbsent(
                Math.max(role.rank, i == weight || i == change ? 1 : 0),
                unused -> new ArrayList<>())
            .add(i);
      }
    }
    return ranked.values().stream().flatMap(List::stream).toList();
  }

  /** The other columns of numbers that could be the value's, the best first. */
  public List<Integer> others() {
    return candidates().stream()
        .filter(i -> i != value() && column(i).kind() == Kind.NUMBER)
        .toList();
  }

  /** Tells which column was chosen, and what else there is. */
  public String choice() {
    List<Integer> others = others();
    String listed =
        others.stream().limit(MAX_OTHERS).map(this::label).collect(Collectors.joining(", "));
    return "reading column "
        + label(value())
        + "; --column chooses another"
        + (others.isEmpty() ? "" : ": " + listed)
        + (others.size() > MAX_OTHERS ? ", ..." : "");
  }

  /** The flags that give this layout with no guess. */
  public Settings flags(ReadOptions options) {
    List<Column> columns = table.columns();
    char mark = mark(value());
    // The flag is stricter than the guess, which takes a column of 1.5 and 2,5 as it comes.
    boolean mixed =
        values.stream()
            .flatMap(i -> column(i).cells().stream())
            .anyMatch(cell -> cell.mark() != 0 && cell.mark() != mark);
    Settings flags =
        table
            .flags()
            .withAll(ReadOptions.COLUMN, values.stream().map(i -> Names.pin(columns, i)).toList())
            .with(Dialect.DECIMAL, mark == 0 || mixed ? null : mark == ',' ? "comma" : "point");
    return options.settings().over(times.flags(columns, values).over(flags));
  }

  public Column column(int index) {
    return table.columns().get(index);
  }

  public String label(int column) {
    return TextEncoding.shown(Names.label(table.columns(), column));
  }

  public int value() {
    return values.get(0);
  }

  /** The first part of the key, or -1. */
  public int key() {
    return keys.isEmpty() ? -1 : keys.get(0);
  }

  private static int named(List<Column> columns, @Nullable String wanted, String name) {
    return wanted == null ? -1 : Names.require(columns, wanted, name);
  }

  /** A parser for a column. */
  NumberField field(int column, ReadOptions options) {
    Dialect given = options.dialect();
    return given.hexadecimal() && values.contains(column)
        ? NumberField.hexadecimal()
        : new NumberField(
            given.decimal() == 0 ? mark(column) : given.decimal(), given.decimal() != 0);
  }

  /** The decimal mark that a column or its neighbours show, or 0. */
  private char mark(int column) {
    char mark = column < 0 ? '\0' : column(column).mark();
    for (int i = 0; i < table.columns().size() && mark == 0; i++) {
      mark =
          column(i).kind() == Kind.NUMBER && !times.columns().contains(i) ? column(i).mark() : '\0';
    }
    // Semicolons are used where the comma is the decimal mark.
    return mark == 0
            && column >= 0
            && table.delimiter() == ';'
            && column(column).cells().stream().anyMatch(c -> c.raw().contains(","))
        ? ','
        : mark;
  }

  /** The values' names. One with none of its own is "value" if it is alone, and else its number. */
  public List<String> valueNames() {
    List<String> names = new ArrayList<>();
    for (int value : values) {
      String name = column(value).name();
      boolean own = !name.isEmpty() && !names.contains(name);
      names.add(own ? name : values.size() == 1 ? "value" : Integer.toString(value + 1));
    }
    return List.copyOf(names);
  }
}
