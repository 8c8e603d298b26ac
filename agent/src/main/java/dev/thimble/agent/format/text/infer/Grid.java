package dev.thimble.agent.format.text.infer;

import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.text.column.Cell;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.syntax.Affixes;
import dev.thimble.agent.format.text.syntax.DelimitedRow;
import dev.thimble.agent.format.text.syntax.Line;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** The first records, split at one delimiter. */
final class Grid {
  private static final Pattern WORD = Pattern.compile("\\S+");

  final char delimiter;
  final List<Line> lines;
  // No cells for a comment or an empty line.
  final List<List<Cell>> rows = new ArrayList<>();
  // The number of fields in the rows that hold most of the numbers and dates.
  int width;
  private final Cell.Judge judge;

  Grid(List<Line> lines, char delimiter, ReadOptions options) {
    this.lines = lines;
    this.delimiter = delimiter;
    judge = new Cell.Judge(options);
    long digits = 0;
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

  /** Among many bare numbers, "5V" is a name and "gain=2" a note. Each further one weighs more. */
  private void demoteLoneUnits() {
    int[] bareLead = new int[rows.stream().mapToInt(List::size).max().orElse(0)];
    int[] units = new int[bareLead.length];
    for (List<Cell> row : rows) {
      for (int i = 0; i < row.size() && row.size() == width; i++) {
        Cell cell = row.get(i);
        bareLead[i] +=
            cell.hasAffixes() ? -1 - Math.min(2, units[i]++) : cell.kind() == Kind.NUMBER ? 1 : 0;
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

  /**
   * The words of a line in a table that is aligned with spaces, each in the column that it stands
   * over; or no cells, if either line is not padded so.
   */
  List<Cell> byPosition(int index, int dataRow) {
    String words = lines.get(index).raw();
    String data = lines.get(dataRow).raw();
    List<MatchResult> fields = WORD.matcher(data).results().toList();
    if (fields.size() != width
        || (words + data).contains("\t")
        || !words.strip().contains("  ")
        || !data.strip().contains("  ")) {
      return List.of();
    }
    List<Cell> cells = new ArrayList<>(Collections.nCopies(width, Cell.EMPTY));
    for (MatchResult word : WORD.matcher(words).results().toList()) {
      int nearest = 0;
      for (int i = 1; i < width; i++) {
        nearest = overlap(word, fields.get(i)) > overlap(word, fields.get(nearest)) ? i : nearest;
      }
      cells.set(
          nearest,
          new Cell(
              (cells.get(nearest).raw() + " " + word.group()).strip(),
              Kind.TEXT,
              0,
              '\0',
              Affixes.NONE));
    }
    return cells;
  }

  private static int overlap(MatchResult one, MatchResult other) {
    return Math.min(one.end(), other.end()) - Math.max(one.start(), other.start());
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

  /** Whether a row holds a number, a date or a time. */
  static boolean isTyped(List<Cell> row) {
    for (Cell cell : row) {
      if (cell.kind().isTyped()) {
        return true;
      }
    }
    return false;
  }

  private static long digitsIn(List<Cell> row) {
    long digits = 0;
    for (Cell cell : row) {
      digits += cell.digits();
    }
    return digits;
  }

  /** One column of some rows, without a name. */
  static Column column(List<List<Cell>> rows, int index) {
    List<Cell> cells = new ArrayList<>(rows.size());
    boolean reached = false;
    for (List<Cell> row : rows) {
      reached |= index < row.size();
      cells.add(index < row.size() ? row.get(index) : Cell.EMPTY);
    }
    // A header may name thousands of columns that no row reaches.
    cells =
        reached
            ? cells
            : Collections.nCopies(Math.min(rows.size(), Preview.FEWEST_ROWS), Cell.EMPTY);
    return Column.of("", cells);
  }
}
