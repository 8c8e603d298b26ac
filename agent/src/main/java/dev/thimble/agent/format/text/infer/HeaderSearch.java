package dev.thimble.agent.format.text.infer;

import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.text.column.Cell;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Names;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.support.InputException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Finds, among titles, units and notes, the line that names the columns and the first row of data.
 */
final class HeaderSearch {
  private static final int MAX_NOTES = 64;
  private static final Pattern UNIT =
      Pattern.compile(
          "(?i)[(\\[].*[)\\]]|[^a-z0-9]{1,3}[a-z]{0,2}|[a-z]{1,3}/[a-z]{1,3}.{0,2}|deg.{0,6}|units?"
              + "|[mk]?[vw]|[cfk]|[mun]?s|sec|[hk]?pa|pp[mb]|lux|volts|ts|rn|utc|avg|smp|[=-]+");

  // Indexes into the grid's lines. The header's is -1 if there is none.
  int header = -1;
  int firstRow;
  // The header's upper row, if it has two.
  List<Cell> above = List.of();
  List<Cell> names = List.of();
  private final Grid grid;
  private final List<Kind> kinds = new ArrayList<>();

  HeaderSearch(Grid grid, ReadOptions options, String name) {
    this.grid = grid;
    List<List<Cell>> data =
        grid.rows.stream()
            .filter(row -> row.size() == grid.width && Grid.digitsIn(row) > 0)
            .toList();
    for (int i = 0; i < grid.width; i++) {
      kinds.add(Grid.column(data, i).kind());
    }
    int given = options.dialect().headerLine();
    if (given == Dialect.NO_HEADER) {
      return;
    }
    if (given > 0) {
      takeLine(given, name);
    } else if (grid.rows.size() > 1 && cell(0, 0).raw().equals("TOA5")) {
      // Campbell loggers write a line about themselves, the names, and two lines of units.
      take(1, grid.rows.get(1));
      firstRow = Math.min(4, grid.rows.size());
      return;
    } else if (data.isEmpty()) {
      choose(grid.rows.size(), options);
    } else {
      choose(firstFitting(), options);
    }
    firstRow = header + 1;
    for (int i = firstRow; i < grid.rows.size() && !isData(i, data.isEmpty()); i++) {
      firstRow = i + 1;
    }
    if (given == 0 && header >= 0 && grid.delimiter != ' ') {
      joinRows();
    }
  }

  /** Two rows of words are one header if the upper leaves gaps or either repeats a name. */
  private void joinRows() {
    int lower = firstRow - 1;
    while (lower > header
        && (grid.rows.get(lower).isEmpty()
            || grid.rows.get(lower).stream().allMatch(c -> c.raw().matches("[-=]*")))) {
      lower--;
    }
    int upper = lower - 1;
    while (upper > 0 && grid.lines.get(upper).raw().isEmpty()) {
      upper--;
    }
    if (upper < 0 || upper > header || !isWords(upper) || !isWords(lower)) {
      return;
    }
    List<Cell> top = grid.rows.get(upper);
    List<Cell> bottom = grid.rows.get(lower);
    long filled = top.stream().filter(cell -> cell.kind() == Kind.TEXT).count();
    boolean units = 2 * bottom.stream().filter(HeaderSearch::isUnit).count() >= bottom.size();
    boolean dated = top.get(0).raw().isEmpty() && !bottom.get(0).raw().isEmpty();
    boolean twins = bottom.stream().distinct().count() < bottom.size();
    if (filled > 1 && 2 * filled >= top.size() && (dated || twins) && (!units || dated)) {
      take(lower, bottom);
      above = top;
    }
  }

  private boolean isWords(int index) {
    List<Cell> row = grid.rows.get(index);
    return row.size() == grid.width
        && row.stream().noneMatch(cell -> cell.kind().isTyped() && cell.kind() != Kind.NUMBER)
        && count(row, true) == 0;
  }

  /**
   * Whether a line is a row, though unlike most: another starts as it does, or it has their date.
   */
  private boolean isOtherRow(int index) {
    List<Cell> row = grid.rows.get(index);
    if (row.size() < 2 || row.get(0).raw().isEmpty()) {
      return false;
    }
    if (row.get(0).kind() == Kind.DATE && !kinds.isEmpty() && kinds.get(0) == Kind.DATE) {
      return count(row, false) == 0 && count(row, true) > 1;
    }
    return row.get(0).kind() == Kind.TEXT
        && grid.rows.subList(index + 1, grid.rows.size()).stream()
            .anyMatch(
                other ->
                    other.size() == row.size()
                        && other.get(0).equals(row.get(0))
                        && !other.equals(row)
                        && Grid.digitsIn(other) > 0
                        && (Grid.digitsIn(row) > 0 || row.size() == grid.width))
        && (kinds.isEmpty() || kinds.get(0) == Kind.TEXT)
        && grid.rows.subList(index + 1, Math.min(grid.rows.size(), index + MAX_NOTES)).stream()
            .noneMatch(
                other ->
                    other.size() == grid.width
                        && Grid.digitsIn(other) == 0
                        && !other.get(0).equals(row.get(0)));
  }

  private void takeLine(int number, String name) {
    for (int i = 0; i < grid.lines.size(); i++) {
      if (grid.lines.get(i).number() == number) {
        take(i, grid.rows.get(i).isEmpty() ? uncommented(i) : grid.rows.get(i));
        return;
      }
    }
    if (!grid.lines.isEmpty()) {
      throw new InputException(
          name + ": --header is " + number + ", but no such line is near the top");
    }
  }

  private void take(int index, List<Cell> cells) {
    header = index;
    names = cells;
  }

  /** Below the header, whatever is not a row of units or a stray title is data, sound or not. */
  private boolean isData(int index, boolean noNumbers) {
    List<Cell> row = grid.rows.get(index);
    if (row.isEmpty() || row.stream().allMatch(cell -> cell.kind() == Kind.MISSING)) {
      return !row.isEmpty();
    }
    if (isOtherRow(index)) {
      return true;
    }
    if (noNumbers || (grid.width == 1 && header >= 0)) {
      return row.stream().noneMatch(HeaderSearch::isUnit);
    }
    return count(row, true) > 0 ? header >= 0 || row.size() == grid.width : isGap(row);
  }

  /** A row that has no words where numbers belong is a missing reading. */
  private boolean isGap(List<Cell> row) {
    return header >= 0 && row.size() == grid.width && count(row, false) == 0 && !isUnit(row.get(0));
  }

  /** The first row that has the kinds of the columns and is not a note such as "Serial,1234". */
  private int firstFitting() {
    int first = -1;
    for (int i = 0; i < grid.rows.size(); i++) {
      List<Cell> row = grid.rows.get(i);
      boolean wide = row.size() == grid.width;
      if (i < MAX_NOTES && isOtherRow(i)) {
        return first < 0 ? i : first;
      } else if (wide && count(row, true) > 0 && count(row, false) == 0 && !numbersColumns(row)) {
        if (kinds.get(0) != Kind.TEXT || !isLone(i) || i > MAX_NOTES) {
          return first < 0 ? i : first;
        }
        first = first < 0 ? i : first;
      } else if (wide && count(row, true) == 0 && count(row, false) > 0 && first >= 0) {
        boolean named = grid.rows.subList(0, first).stream().anyMatch(r -> r.size() == grid.width);
        first = named ? first : -1;
      }
    }
    return first < 0 ? grid.rows.size() : first;
  }

  private boolean isLone(int index) {
    Cell label = cell(index, 0);
    return grid.rows.stream().filter(row -> !row.isEmpty() && row.get(0).equals(label)).count()
        == 1;
  }

  /** The header that pandas writes for columns with no names: nothing, 0, 1, 2. */
  private static boolean numbersColumns(List<Cell> row) {
    for (int i = 1; i < row.size(); i++) {
      if (!row.get(i).raw().equals(Integer.toString(i - 1))) {
        return false;
      }
    }
    return row.size() > 1 && row.get(0).raw().isEmpty();
  }

  private void choose(int below, ReadOptions options) {
    int best = Integer.MIN_VALUE;
    boolean noNumbers = kinds.stream().noneMatch(Kind::isTyped);
    for (int i = 0; i < below; i++) {
      boolean comment = grid.rows.get(i).isEmpty();
      List<Cell> row = comment ? uncommented(i) : grid.rows.get(i);
      boolean wide = row.size() == grid.width && !row.isEmpty();
      boolean words = count(row, true) == 0 && row.stream().anyMatch(c -> c.kind() == Kind.TEXT);
      boolean numbered =
          wide && i == below - 1 && (numbersColumns(row) || Names.isTime(row.get(0).raw()));
      boolean adjoins =
          grid.delimiter != ' '
              && grid.lines.subList(i + 1, below).stream().noneMatch(Line::hasContent);
      int fewest =
          adjoins && !comment ? Math.min(grid.width - 2, (grid.width + 2) / 3) : grid.width - 2;
      boolean sized = wide || (!comment && row.size() >= Math.max(2, fewest));
      if (!(words || numbered) || !sized || (comment && grid.width == 1)) {
        continue;
      }
      int score = score(row, options) + (wide ? 2 : 0) - (comment ? 50 : 0) - (words ? 0 : 25);
      if (score > best || (score == best && !noNumbers)) {
        best = score;
        take(i, row);
      }
    }
  }

  private int score(List<Cell> row, ReadOptions options) {
    Set<String> distinct = new HashSet<>();
    int score = 0;
    for (Cell cell : row.subList(0, Math.min(row.size(), grid.width))) {
      if (!cell.raw().isEmpty() && distinct.add(cell.raw())) {
        score += isUnit(cell) ? 1 : Names.isTime(cell.raw()) ? 5 : 4;
        score +=
            cell.kind() == Kind.TEXT && cell.raw().equalsIgnoreCase(options.column()) ? 100 : 0;
      }
    }
    return score;
  }

  private List<Cell> uncommented(int index) {
    Line line = grid.lines.get(index);
    return line.raw().startsWith("#") ? grid.split(line, 1) : List.of();
  }

  private static boolean isUnit(Cell cell) {
    return cell.kind() == Kind.TEXT && UNIT.matcher(cell.raw()).matches();
  }

  /**
   * In the columns of numbers and dates, the cells that are of that kind, or else that are words.
   */
  private int count(List<Cell> row, boolean fitting) {
    int count = 0;
    for (int i = 0; i < Math.min(row.size(), kinds.size()); i++) {
      Kind kind = kinds.get(i);
      count += kind.isTyped() && row.get(i).kind() == (fitting ? kind : Kind.TEXT) ? 1 : 0;
    }
    return count;
  }

  private Cell cell(int row, int column) {
    return column < grid.rows.get(row).size() ? grid.rows.get(row).get(column) : Cell.EMPTY;
  }
}
