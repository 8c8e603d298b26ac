package dev.thimble.agent.format.text.infer;

import dev.thimble.agent.format.io.Bytes;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.text.column.Cell;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.scan.Lines;
import dev.thimble.agent.format.text.syntax.Affixes;
import dev.thimble.agent.format.text.syntax.DelimitedRow;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.support.InputException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The first records split at one delimiter, and the choice among delimiters. */
final class Grid {
  private static final char[] CANDIDATES = {'\t', ';', '|', ',', ' '};

  final char delimiter;
  final List<Line> lines;
  // No cells for a comment or an empty line.
  final List<List<Cell>> rows = new ArrayList<>();
  // The number of fields in the rows that hold most of the numbers and dates.
  int width;
  private final Cell.Judge judge;
  private long digits;

  private Grid(List<Line> lines, char delimiter, Cell.Judge judge) {
    this.lines = lines;
    this.delimiter = delimiter;
    this.judge = judge;
    Map<Integer, Long> digitsByWidth = new HashMap<>();
    for (Line line : lines) {
      boolean empty = !line.hasContent() || line.in(new DelimitedRow(delimiter)).isEmpty();
      List<Cell> row = empty ? List.of() : split(line, 0);
      rows.add(row);
      long typed = digitsIn(row);
      if (typed > 0 && (line.whole() || digits == 0)) {
        long sum = digitsByWidth.merge(row.size(), typed, Long::sum);
        if (sum >= digits) {
          digits = sum;
          width = row.size();
        }
      } else if (digits == 0) {
        width = Math.max(width, row.size());
      }
    }
    demoteLoneUnits();
  }

  /** Above bare numbers, "5V" is a name and "gain=2" a note. */
  private void demoteLoneUnits() {
    int[] bareLead = new int[rows.stream().mapToInt(List::size).max().orElse(0)];
    for (List<Cell> row : rows) {
      for (int i = 0; i < row.size(); i++) {
        Cell cell = row.get(i);
        bareLead[i] += cell.hasAffixes() ? -1 : cell.kind() == Kind.NUMBER ? 1 : 0;
      }
    }
    for (List<Cell> row : rows) {
      for (int i = 0; i < row.size(); i++) {
        if (bareLead[i] >= 0 && row.get(i).hasAffixes()) {
          row.set(i, new Cell(row.get(i).raw(), Kind.TEXT, 0, '\0', Affixes.NONE));
        }
      }
    }
  }

  /** Splits at the delimiter under which most digits belong to numbers and dates. */
  static Grid best(List<Line> lines, ReadOptions options, String name) {
    Cell.Judge judge = new Cell.Judge(options.missing());
    char given = options.dialect().delimiter();
    if (given == 0 && !lines.isEmpty() && lines.get(0).raw().matches("(?i)sep=[;,|\t]")) {
      given = lines.get(0).raw().charAt(4);
    }
    if (given != 0) {
      return new Grid(lines, given, judge);
    }
    Grid best = null;
    long top = -1;
    for (char delimiter : CANDIDATES) {
      Grid grid = occursIn(lines, delimiter) ? new Grid(lines, delimiter, judge) : null;
      if (grid != null && grid.width > 1 && grid.score() > top) {
        best = grid;
        top = grid.score();
      }
    }
    // No split can type more digits than there are, and a short run feels each split that is tried.
    if (best != null && best.hasNames() && top >= digitsOf(lines)) {
      return best;
    }
    Grid single = new Grid(lines, Lines.NO_DELIMITER, judge);
    return best == null
            || single.digits > top
            || (best.delimiter == ',' && isOneColumn(single, best, options, name))
        ? single
        : best;
  }

  private long score() {
    return digits * (hasNames() ? 4 : 1);
  }

  private static boolean occursIn(List<Line> lines, char delimiter) {
    for (Line line : lines) {
      String raw = line.raw();
      if (raw.indexOf(delimiter) >= 0 || (delimiter == ' ' && raw.indexOf('\t') >= 0)) {
        return true;
      }
    }
    return false;
  }

  private static long digitsOf(List<Line> lines) {
    long digits = 0;
    for (Line line : lines) {
      digits += digitsOf(line.raw());
    }
    return digits;
  }

  private static int digitsOf(String text) {
    int digits = 0;
    for (int i = 0; i < text.length(); i++) {
      digits += Bytes.isDigit(text.charAt(i)) ? 1 : 0;
    }
    return digits;
  }

  /** Tells lines such as 21,5 and 1,022.25 from rows of two columns. */
  private static boolean isOneColumn(Grid single, Grid commas, ReadOptions options, String name) {
    List<Cell> firsts = new ArrayList<>();
    boolean ragged = false;
    boolean titled = false;
    boolean pointed = false;
    String example = "";
    for (int i = 0; i < commas.rows.size(); i++) {
      List<Cell> row = commas.rows.get(i);
      if (digitsIn(row) == 0) {
        titled |= firsts.isEmpty() && row.size() == 1 && row.get(0).kind() == Kind.TEXT;
      } else if (commas.lines.get(i).whole() || firsts.isEmpty()) {
        if (single.rows.get(i).get(0).kind() != Kind.NUMBER) {
          return false;
        }
        firsts.add(row.get(0));
        ragged |= row.size() != commas.width;
        example = commas.lines.get(i).raw().strip();
        pointed |= example.contains(".");
      }
    }
    if (firsts.isEmpty() || commas.hasNames()) {
      return false;
    }
    if (titled || ragged || options.dialect().decimal() == ',') {
      return true;
    }
    Column first = Column.of("", firsts);
    if (pointed
        || commas.width > 2
        || options.dialect().decimal() == '.'
        || options.weight() != null
        || options.change() != null
        || "2".equals(options.column())
        || first.isWithin(1e9, Double.MAX_VALUE)
        || (firsts.size() > 2 && first.rises())) {
      return false;
    }
    throw new InputException(
        name
            + ": a line such as "
            + TextEncoding.shown(example)
            + " is one number or two columns; say which with --decimal comma or --delimiter comma");
  }

  /** Whether a row of words as wide as the data stands above some of it. */
  private boolean hasNames() {
    boolean names = false;
    for (List<Cell> row : rows) {
      if (row.size() == width && digitsIn(row) > 0) {
        if (names) {
          return true;
        }
      } else {
        names |= row.size() == width;
      }
    }
    return false;
  }

  /** The cells of a line, from an offset on. */
  List<Cell> split(Line line, int offset) {
    DelimitedRow row = new DelimitedRow(delimiter);
    row.point(line.bytes(), offset, line.length());
    row.restart();
    List<Cell> cells = new ArrayList<>();
    while (cells.size() <= Table.MAX_COLUMNS && row.nextField()) {
      cells.add(judge.cell(row));
    }
    return cells;
  }

  static long digitsIn(List<Cell> row) {
    long digits = 0;
    for (Cell cell : row) {
      digits += cell.kind().isTyped() ? digitsOf(cell.raw()) : 0;
    }
    return digits;
  }

  /** One column of some rows, without a name. */
  static Column column(List<List<Cell>> rows, int index) {
    List<Cell> cells = new ArrayList<>();
    for (List<Cell> row : rows) {
      cells.add(index < row.size() ? row.get(index) : Cell.EMPTY);
    }
    return Column.of("", cells);
  }
}
