package dev.thimble.agent.format.text.infer;

import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.LinePattern;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.text.column.Cell;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.column.Names;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.layout.Measurements;
import dev.thimble.agent.format.text.layout.Measurements.Rank;
import dev.thimble.agent.format.text.syntax.DelimitedRow;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.format.text.syntax.NamedRow;
import dev.thimble.agent.format.text.syntax.Pairs;
import dev.thimble.agent.format.text.syntax.PatternRow;
import dev.thimble.agent.format.text.time.Calendars;
import dev.thimble.agent.format.text.time.TimeColumns;
import dev.thimble.agent.support.InputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;

/** Decides what kind of text some lines are: delimited, JSON, named readings or a pattern's. */
public record Tables(ReadOptions options, TextEncoding encoding, String name) {
  private static final Pattern KEYED =
      Pattern.compile("(?s)\\d{0,3}[:=]|.*(?:[A-Za-z\\x80-\\xFF)\\]'][\\w.]{0,3} ?[:=]|\\{).*");

  /**
   * Judges the lines.
   *
   * @param objects whether they are known to be JSON objects
   * @param later names to make columns of, though no line has them, if columns are found by name
   */
  Table judge(List<Line> lines, boolean objects, List<String> later) {
    LinePattern pattern = options.pattern();
    if (pattern != null) {
      return matched(pattern, lines);
    }
    Dialect dialect = options.dialect();
    if (objects || (dialect.delimiter() == 0 && JsonTables.recognizes(lines))) {
      return JsonTables.judge(lines, options, encoding, false, later);
    }
    if (dialect.delimiter() != 0 || dialect.headerLine() > 0) {
      return DelimitedTables.judge(lines, options, encoding, name);
    }
    NamedTables named = NamedTables.of(lines, options, encoding);
    long json = JsonTables.objectsIn(lines);
    long keyedLines = Math.max(json, named.linesWithReadings());
    if (keyedLines == 0) {
      return DelimitedTables.judge(lines, options, encoding, name);
    }
    Table keyed =
        2 * json >= keyedLines
            ? JsonTables.judge(lines, options, encoding, true, later)
            : named.table(later);
    Table delimited;
    try {
      delimited = DelimitedTables.judge(lines, options, encoding, name);
    } catch (InputException e) {
      if (2 * keyedLines > lines.stream().filter(Line::hasContent).count()) {
        return keyed;
      }
      throw e;
    }
    return goesByPosition(delimited, keyed, lines, keyedLines) ? delimited : keyed;
  }

  private boolean goesByPosition(Table delimited, Table keyed, List<Line> lines, long keyedLines) {
    List<Column> columns = delimited.columns();
    String column = options.column();
    if (column != null && Names.isNumber(column)) {
      int index = Names.find(columns, column, name);
      return index >= 0 && columns.get(index).kind() == Kind.NUMBER;
    }
    List<String> others = new ArrayList<>(options.wanted());
    others.add(Objects.requireNonNullElse(options.dialect().timeColumn(), ""));
    if (others.stream().anyMatch(Names::isNumber)
        && (column == null || Names.find(columns, column, name) >= 0)) {
      return true;
    }
    boolean bare = hasBareMeasurement(delimited);
    if (column != null) {
      boolean isOwn = Names.mayMean(columns, column, own -> own.kind() == Kind.NUMBER);
      boolean isNamed = Names.mayMean(keyed.columns(), column, named -> !named.cells().isEmpty());
      if (isOwn != isNamed) {
        return isOwn;
      }
    }
    long rows = bareRows(delimited, lines);
    boolean recurs =
        keyed.columns().stream().anyMatch(c -> c.kind() == Kind.NUMBER && c.cells().size() > 1);
    return bare || rows > keyedLines || (rows > 0 && !recurs);
  }

  /** Whether the rows have a measurement with no name beside it, and before any that has one. */
  private static boolean hasBareMeasurement(Table table) {
    List<Column> columns = table.columns();
    boolean blanks = table.delimiter() == ' ' || table.delimiter() == '\t';
    boolean headed = table.hasHeader() && table.delimiter() != ' ';
    Measurements measurements = new Measurements(table);
    int clock = columns.stream().map(Column::kind).toList().indexOf(Kind.CLOCK);
    List<Integer> date = clock < 0 ? List.of() : Calendars.spelledAround(columns, clock);
    boolean found = false;
    boolean whole = false;
    for (int i = 0; i < columns.size(); i++) {
      Column column = columns.get(i);
      long keyed =
          column.cells().stream().filter(cell -> KEYED.matcher(cell.raw()).matches()).count();
      if (4 * keyed > column.cells().size()) {
        if (found || !headed || blanks) {
          return found;
        }
      } else if (found && whole && blanks && column.kind() == Kind.TEXT && !holdsUnits(column)) {
        // As in "64 bytes from", the number is part of a sentence.
        return false;
      } else if (!found
          && measurements.rank(i) == Rank.MEASUREMENT
          && !date.contains(i)
          && 5 * column.typical().size() >= 4 * column.cells().size()
          && !(i == 0 && isStamp(column))) {
        found = true;
        whole = column.isWhole() && !(headed && !column.name().isEmpty());
      }
    }
    return found;
  }

  private static boolean isStamp(Column column) {
    return column.name().isEmpty()
        && (TimeColumns.epochUnit(column) >= 0
            || (column.cells().size() > 1 && column.stepsBy(Double.MIN_VALUE, Double.MAX_VALUE)));
  }

  private static boolean holdsUnits(Column column) {
    byte[] first = column.typical().get(0).bytes();
    return Pairs.isUnit(Arrays.copyOf(first, first.length + Long.BYTES), 0, first.length);
  }

  /** The lines that are rows of numbers, and hold no name. */
  private long bareRows(Table table, List<Line> lines) {
    DelimitedRow row = new DelimitedRow(table.delimiter());
    NamedRow named = new NamedRow(new Pairs(true, new byte[0]));
    Cell.Judge judge = new Cell.Judge(options.missing());
    long rows = 0;
    for (Line line : lines) {
      int fields = 0;
      int numbers = 0;
      int typed = 0;
      for (line.in(row).restart(); fields < Table.MAX_COLUMNS && row.nextField(); fields++) {
        Kind kind = judge.cell(row).kind();
        numbers += kind == Kind.NUMBER ? 1 : 0;
        typed += kind.isTyped() ? 1 : 0;
      }
      boolean prose =
          (table.delimiter() == ' ' || table.delimiter() == '\t')
              && 2 * typed <= fields
              && !table.hasHeader();
      rows +=
          line.hasContent() && numbers > 0 && !prose && !line.in(named).pairs().holdsNumber ? 1 : 0;
    }
    return rows;
  }

  private Table matched(LinePattern pattern, List<Line> lines) {
    PatternRow row = new PatternRow(pattern, encoding, name);
    Cell.Judge judge = new Cell.Judge(options.missing());
    List<List<Cell>> rows = new ArrayList<>();
    for (Line line : lines) {
      if (line.in(row).matches()) {
        List<Cell> cells = new ArrayList<>();
        for (int i = 0; i < pattern.names().size(); i++) {
          cells.add(row.find(i) ? judge.cell(row) : Cell.EMPTY);
        }
        rows.add(cells);
      }
    }
    List<Column> columns = new ArrayList<>();
    for (String group : pattern.names()) {
      columns.add(Grid.column(rows, columns.size()).named(group, ""));
    }
    return Table.keyed(row, columns, !rows.isEmpty());
  }
}
