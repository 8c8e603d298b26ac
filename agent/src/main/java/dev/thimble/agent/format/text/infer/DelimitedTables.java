package dev.thimble.agent.format.text.infer;

import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.text.column.Cell;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.column.Names;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.syntax.Affixes;
import dev.thimble.agent.format.text.syntax.DelimitedRow;
import dev.thimble.agent.format.text.syntax.DelimitedRow.Summaries;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.format.text.time.TimeColumns;
import dev.thimble.agent.support.InputException;
import java.util.ArrayList;
import java.util.List;

/** Judges the layout of delimited text, or of one number a line, from its first records. */
final class DelimitedTables {
  private DelimitedTables() {}

  static Table judge(List<Line> lines, ReadOptions options, TextEncoding encoding, String name) {
    Grid grid = Grid.best(lines, options, name);
    HeaderSearch search = new HeaderSearch(grid, options, name);
    if (Math.max(grid.width, search.names.size()) > Table.MAX_COLUMNS) {
      throw new InputException(name + ": the columns are over the limit of " + Table.MAX_COLUMNS);
    }
    List<List<Cell>> rows = new ArrayList<>();
    int odd = 0;
    Line sample = null;
    for (int i = search.firstRow; i < lines.size(); i++) {
      List<Cell> row = grid.rows.get(i);
      boolean typed = Grid.digitsIn(row) > 0;
      if (!row.isEmpty()
          && !row.equals(search.names)
          && (lines.get(i).whole() || row.size() >= grid.width)) {
        rows.add(row);
        odd += typed && row.size() != grid.width ? 1 : 0;
        sample = sample == null && typed ? lines.get(i) : sample;
      }
    }
    List<Column> columns = new ArrayList<>();
    for (int i = 0; i < Math.max(1, Math.max(grid.width, search.names.size())); i++) {
      columns.add(Grid.column(rows, i));
    }
    if (columns.size() > 1) {
      columns.set(0, withoutBrackets(columns.get(0)));
    }
    List<String> names = new ArrayList<>();
    search.names.forEach(cell -> names.add(encoding.decode(cell.raw().replace("\"\"", "\""))));
    if (grid.delimiter == ' ' && names.size() > grid.width) {
      // In a table aligned with blanks, a name may hold single spaces.
      String header = encoding.decode(lines.get(search.header).raw()).strip();
      List<String> spaced = List.of(header.split("\\s{2,}|\t", -1));
      if (spaced.size() <= grid.width && spaced.size() > 1) {
        names.clear();
        names.addAll(spaced);
        columns.subList(grid.width, columns.size()).clear();
      }
    }
    if (sample != null && !names.isEmpty()) {
      align(names, columns, grid.delimiter, sample, name);
    }
    for (int i = 0; i < columns.size(); i++) {
      Column column = columns.get(i);
      String label = i < names.size() ? names.get(i) : column.affixes().key();
      String above = i < search.above.size() ? encoding.decode(search.above.get(i).raw()) : "";
      columns.set(i, column.named((above + " " + label).strip(), above.isEmpty() ? "" : label));
    }
    // Free text in the last column may hold delimiters, which shifts nothing.
    boolean ragged =
        odd > Math.max(1, rows.size() / 10) || columns.get(columns.size() - 1).kind() == Kind.TEXT;
    DelimitedRow row = new DelimitedRow(grid.delimiter);
    row.expect(
        new DelimitedRow.Shape(
            grid.width,
            ragged || sample == null ? Integer.MAX_VALUE : columns.size(),
            summaries(columns.get(0))));
    int top = search.firstRow;
    while (search.header < 0 && top > 0 && isNumbers(grid.rows.get(top - 1))) {
      top--;
    }
    return new Table(
        row,
        columns,
        List.copyOf(lines.subList(0, top)),
        List.copyOf(lines.subList(top, search.firstRow)),
        grid.delimiter,
        !rows.isEmpty());
  }

  private static boolean isNumbers(List<Cell> row) {
    return 2 * row.stream().filter(cell -> cell.kind() == Kind.NUMBER).count()
            >= Math.max(1, row.size())
        && !row.get(0).raw().matches("\\p{Alpha}.*");
  }

  /** Numbers in brackets that open each row and only rise are times, and not negative. */
  private static Column withoutBrackets(Column first) {
    if (!first.isSpelled("\\(\\d+(\\.\\d+)?\\)|\\[\\d+(\\.\\d+)?\\]")) {
      return first;
    }
    List<Cell> cells = new ArrayList<>();
    for (Cell cell : first.typical()) {
      String raw = cell.raw().substring(1, cell.raw().length() - 1);
      cells.add(new Cell(raw, Kind.NUMBER, Double.parseDouble(raw), '.', Affixes.NONE));
    }
    Column bare = Column.of("", cells);
    if (TimeColumns.epochUnit(bare) >= 0) {
      return bare;
    }
    boolean elapses = bare.stepsBy(0, Double.MAX_VALUE) && bare.isSpelled("\\d+\\.\\d{3,}");
    return elapses ? new Column("", "", first.cells(), Kind.TEXT, null) : first;
  }

  /** Adds an empty name for each column that the header passes over. */
  private static void align(
      List<String> names, List<Column> columns, char delimiter, Line sample, String name) {
    int used = columns.size();
    while (used > names.size()
        && columns.get(used - 1).cells().stream().allMatch(Cell.EMPTY::equals)) {
      used--;
    }
    for (int i = 1; i < used && i <= names.size() && names.size() < used && delimiter == ' '; i++) {
      Kind before = columns.get(i - 1).kind();
      if ((before == Kind.DATE && columns.get(i).kind() == Kind.CLOCK)
          || (before == Kind.CLOCK && columns.get(i).cells().get(0).raw().matches("(?i)[ap]m"))) {
        names.add(i, "");
      }
    }
    Column first = columns.get(0);
    // R writes no name for its row labels.
    boolean labels =
        first.kind() != Kind.DATE
            && (sample.raw().startsWith("\"") || first.rises())
            && !Names.isCounter(names.get(0))
            && (!Names.isTime(names.get(0)) || (used > 1 && columns.get(1).kind() == Kind.DATE));
    if (names.size() == used - 1 && labels) {
      names.add(0, "");
    } else if (names.size() < used
        && delimiter == ','
        && columns.get(used - 1).isWhole()
        && columns.get(used - 2).isWhole()) {
      throw new InputException(
          String.format(
              "%s:%s: the row has %s fields but the header names %s, as when decimal commas are"
                  + " not quoted; to read the fields as they stand, give --header none",
              name, sample.number(), used, names.size()));
    }
  }

  /** Among labels, "max" or even a recurring "total" may well name a reading. */
  private static Summaries summaries(Column first) {
    if (first.kind().isTyped()) {
      return Summaries.ALL;
    }
    List<Cell> early = first.cells().subList(0, Math.max(0, first.cells().size() - 1));
    return early.stream().anyMatch(cell -> cell.raw().equalsIgnoreCase("total"))
        ? Summaries.NONE
        : Summaries.TOTALS;
  }
}
