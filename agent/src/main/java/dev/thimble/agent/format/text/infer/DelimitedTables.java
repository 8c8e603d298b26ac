package dev.thimble.agent.format.text.infer;

import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.text.column.Cell;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.column.Names;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.layout.Roles;
import dev.thimble.agent.format.text.syntax.Affixes;
import dev.thimble.agent.format.text.syntax.DelimitedRow;
import dev.thimble.agent.format.text.syntax.DelimitedRow.Summaries;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.format.text.time.TimeColumns;
import dev.thimble.agent.support.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Judges the layout of delimited text, or of one number a line, from its first records. */
final class DelimitedTables {
  private DelimitedTables() {}

  static Table judge(Grid grid, Proposals proposals) {
    List<Line> lines = grid.lines;
    TextEncoding encoding = proposals.encoding();
    String name = proposals.name();
    if (grid.width > Table.MAX_COLUMNS) {
      return tooWide(grid, name);
    }
    HeaderSearch search = new HeaderSearch(grid, proposals.options(), name);
    if (search.names.size() > Table.MAX_COLUMNS) {
      return tooWide(grid, name);
    }
    List<List<Cell>> rows = new ArrayList<>();
    int odd = 0;
    boolean otherTable = false;
    Line sample = null;
    for (int i = search.firstRow; i < lines.size(); i++) {
      List<Cell> row = grid.rows.get(i);
      boolean typed = Grid.isTyped(row);
      // Rows below another header, such as those of a summary, may have another width.
      otherTable |=
          !typed
              && !row.isEmpty()
              && !search.names.isEmpty()
              && !row.equals(search.names)
              && row.get(0).equals(search.names.get(0));
      if (!row.isEmpty()
          && !row.equals(search.names)
          && (row.size() >= grid.width || lines.get(i).whole())
          && (typed || row.size() == grid.width)) {
        rows.add(row);
        odd += typed && row.size() != grid.width && !otherTable ? 1 : 0;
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
    List<String> names =
        search.header < 0 ? List.of() : names(search, grid, columns, sample, encoding);
    int used = used(columns, names.size());
    String refusal = null;
    if (sample != null
        && !names.isEmpty()
        && names.size() < used
        && grid.delimiter == ','
        && columns.get(used - 1).isWhole()
        && columns.get(used - 2).isWhole()) {
      refusal =
          String.format(
              "%s:%s: the row has %s fields but the header names %s, as when decimal commas are not"
                  + " quoted; to read the fields as they stand: %s",
              name,
              sample.number(),
              used,
              names.size(),
              proposals.advice().toRead(Dialect.HEADER, "none"));
    }
    name(columns, names, search.above, encoding);
    DelimitedRow row = rowOf(grid, columns, sample == null || odd > Math.max(1, rows.size() / 10));
    int top = search.firstRow;
    while (search.header < 0 && top > 0 && isNumbers(grid.rows.get(top - 1))) {
      top--;
    }
    return new Table(
        flags(search, grid),
        row,
        columns,
        List.copyOf(lines.subList(0, top)),
        List.copyOf(lines.subList(top, search.firstRow)),
        !rows.isEmpty(),
        refusal);
  }

  /** It holds no cells, since several such tables would not fit a small heap. */
  private static Table tooWide(Grid grid, String name) {
    return new Table(
        Settings.NONE,
        new DelimitedRow(grid.delimiter),
        List.of(),
        List.of(),
        List.of(),
        true,
        name + ": the columns are over the limit of " + Table.MAX_COLUMNS);
  }

  private static void name(
      List<Column> columns, List<String> names, List<Cell> upper, TextEncoding encoding) {
    for (int i = 0; i < columns.size(); i++) {
      Column column = columns.get(i);
      String label = i < names.size() ? names.get(i) : column.affixes().key();
      String above = i < upper.size() ? encoding.decode(upper.get(i).raw()) : "";
      // An instrument may write its settings beside its readings, in the top rows.
      boolean notes =
          label.isEmpty()
              && column.cells().size() >= Roles.ROWS_TO_TRUST_A_RISE
              && 2 * column.typical().size() < column.cells().size()
              && i > 0
              && columns.get(i - 1).kind() == Kind.TEXT;
      columns.set(
          i,
          column.named((above + " " + label).strip(), above.isEmpty() ? "" : label).seldom(notes));
    }
  }

  private static DelimitedRow rowOf(Grid grid, List<Column> columns, boolean ragged) {
    Column first = columns.get(0);
    Column last = columns.get(columns.size() - 1);
    boolean blanks = grid.delimiter == ' ';
    // Free text in the last column may hold delimiters, which shifts nothing.
    boolean openEnded = ragged || (last.kind() == Kind.TEXT && !(blanks && last.holdsUnits()));
    boolean opensWithNumber =
        blanks && columns.size() > 1 && first.kind().isTyped() && first.isSpelled("\\P{Alpha}.*");
    DelimitedRow row = new DelimitedRow(grid.delimiter);
    row.expect(
        new DelimitedRow.Shape(
            grid.width,
            openEnded ? Integer.MAX_VALUE : columns.size(),
            summaries(first),
            opensWithNumber));
    return row;
  }

  private static Settings flags(HeaderSearch search, Grid grid) {
    List<Line> lines = grid.lines;
    String upper = search.upper < 0 ? "" : lines.get(search.upper).number() + "-";
    return Settings.NONE
        .with(Dialect.SYNTAX, "table")
        .with(Dialect.DELIMITER, Dialect.nameOf(grid.delimiter))
        .with(
            Dialect.HEADER, search.header < 0 ? "none" : upper + lines.get(search.header).number())
        .with(
            Dialect.FIRST_ROW,
            search.firstRow < lines.size() && lines.get(search.firstRow).number() < 1_000_000
                ? lines.get(search.firstRow).number()
                : null);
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
    return elapses ? Column.ofText("", first.cells()) : first;
  }

  /** The columns up to the last that has a name or a cell. */
  private static int used(List<Column> columns, int names) {
    int used = columns.size();
    while (used > names && columns.get(used - 1).cells().stream().allMatch(Cell.EMPTY::equals)) {
      used--;
    }
    return used;
  }

  /** The header's names, with an empty one for each column that it passes over. */
  private static List<String> names(
      HeaderSearch search,
      Grid grid,
      List<Column> columns,
      @Nullable Line sample,
      TextEncoding encoding) {
    List<String> names = new ArrayList<>();
    search.names.forEach(cell -> names.add(encoding.decode(cell.raw().replace("\"\"", "\""))));
    for (int i = names.size() - 1; i > 0 && grid.delimiter == ' '; i--) {
      if (names.get(i).matches("\\(.*\\)|\\[.*\\]")) {
        names.set(i - 1, names.get(i - 1) + " " + names.remove(i));
      }
    }
    if (grid.delimiter == ' ' && names.size() != grid.width) {

      // In a table aligned with blanks, a name may hold single spaces.
      List<String> spaced =
          List.of(
              encoding.decode(grid.lines.get(search.header).raw()).strip().split("\\s{2,}|\t", -1));
      List<String> fitted =
          withGaps(
              names.size() > grid.width && spaced.size() > 1 && spaced.size() <= grid.width
                  ? spaced
                  : names,
              columns,
              grid.width);
      List<Cell> placed = fitted.size() == grid.width ? List.of() : search.namesByPosition();
      names.clear();
      names.addAll(
          placed.isEmpty()
              ? fitted
              : placed.stream().map(cell -> encoding.decode(cell.raw())).toList());
      columns.subList(Math.max(1, Math.max(grid.width, names.size())), columns.size()).clear();
    }
    int used = used(columns, names.size());
    if (sample != null && names.size() == used - 1 && !names.isEmpty()) {
      Column first = columns.get(0);
      // R writes no name for its row labels, and a sketch often none for its clock.
      boolean clock = first.cells().size() >= Roles.ROWS_TO_TRUST_A_RISE && first.mostlyRises(true);
      if (first.kind() != Kind.DATE
          && (sample.raw().startsWith("\"") || first.rises() || clock)
          && !Names.isCounter(names.get(0))
          && (!Names.isTime(names.get(0)) || columns.get(1).kind() == Kind.DATE)) {
        names.add(0, "");
      }
    }
    return names;
  }

  /** Between blanks, a unit, a time of day and its AM share the name of the field before them. */
  private static List<String> withGaps(List<String> given, List<Column> columns, int width) {
    List<String> names = new ArrayList<>(given);
    for (int i = 1; i < width && i <= names.size() && names.size() < width; i++) {
      if (columns.get(i).holdsUnits()) {
        names.add(i, "");
      } else if (width - names.size()
          > columns.subList(i, width).stream().filter(Column::holdsUnits).count()) {
        Kind before = columns.get(i - 1).kind();
        if ((before == Kind.DATE && columns.get(i).kind() == Kind.CLOCK)
            || (before == Kind.CLOCK && columns.get(i).isSpelled("(?i)[ap]m"))) {
          names.add(i, "");
        }
      }
    }
    return names;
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
