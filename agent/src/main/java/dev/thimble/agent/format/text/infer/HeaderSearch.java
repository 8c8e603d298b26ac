package dev.thimble.agent.format.text.infer;

import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.number.Units;
import dev.thimble.agent.format.text.column.Cell;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Column;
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
  private static final int MAX_NAME = 4096;
  private static final int MAX_NOTES_BELOW_WORDS = 2;
  // What a row below the names holds besides units: brackets, symbols, rules, and how it was
  // measured.
  private static final Pattern LIKE_A_UNIT =
      Pattern.compile(
          "(?i)[(\\[].*[)\\]]|[^a-z0-9]{1,3}[a-z]{0,2}|deg.{0,6}|units?|ts|rn|utc|avg|smp|[=-]+");

  // Indexes into the grid's lines. Those of the header and of its upper row are -1 if there is
  // none.
  int header = -1;
  int upper = -1;
  int firstRow;
  // The header's upper row, if it has two.
  List<Cell> above = List.of();
  List<Cell> names = List.of();
  private final Grid grid;
  private final List<Kind> kinds = new ArrayList<>();
  // A row of data, and how many of its fields are units and so need no name.
  private final int sample;
  private int unitColumns;

  HeaderSearch(Grid grid, ReadOptions options, String name) {
    this.grid = grid;
    List<List<Cell>> data =
        grid.rows.stream().filter(row -> row.size() == grid.width && Grid.isTyped(row)).toList();
    for (int i = 0; i < grid.width; i++) {
      Column column = Grid.column(data, i);
      kinds.add(column.kind());
      unitColumns += grid.delimiter == ' ' && column.holdsUnits() ? 1 : 0;
    }
    sample = data.isEmpty() ? -1 : grid.rows.indexOf(data.get(data.size() / 2));
    Dialect given = options.dialect();
    int start =
        given.firstRow() > 0
            ? (int) grid.lines.stream().filter(line -> line.number() < given.firstRow()).count()
            : -1;
    if (given.headerLine() > 0) {
      header = indexOf(given.headerLine(), name);
      upper = given.upperHeaderLine() > 0 ? indexOf(given.upperHeaderLine(), name) : -1;
    } else if (given.headerLine() == 0) {
      choose(start >= 0 ? start : data.isEmpty() ? grid.rows.size() : firstFitting(), options);
    }
    firstRow = Math.max(header + 1, start);
    while (start < 0
        && given.headerLine() >= 0
        && firstRow < grid.rows.size()
        && !isData(firstRow, data.isEmpty())) {
      firstRow++;
    }
    if (given.headerLine() == 0 && header >= 0) {
      joinRows();
    }
    if (header >= 0) {
      names = upper >= 0 ? wordsAt(header) : cellsAt(header);
      above = upper >= 0 ? wordsAt(upper) : List.of();
    }
  }

  /** The header's words by their positions, if that names every column of numbers; else none. */
  List<Cell> namesByPosition() {
    List<Cell> cells = sample < 0 ? List.of() : grid.byPosition(header, sample);
    for (int i = 1; i < cells.size(); i++) {
      if (kinds.get(i) == Kind.NUMBER && cells.get(i).raw().isEmpty()) {
        return List.of();
      }
    }
    return cells;
  }

  /** Two rows of words are one header if the upper leaves gaps or either repeats a name. */
  private void joinRows() {
    int lower = firstRow - 1;
    while (lower > header
        && (grid.rows.get(lower).isEmpty()
            || grid.rows.get(lower).stream().allMatch(c -> c.raw().matches("[-=]*")))) {
      lower--;
    }
    int top = lower - 1;
    while (top > 0 && grid.lines.get(top).raw().isEmpty()) {
      top--;
    }
    if (top < 0
        || top > header
        || wordsAt(top).isEmpty()
        || wordsAt(lower).isEmpty()
        || isTitle(grid.rows.get(top), grid.lines.get(top), 0)
        || (grid.delimiter == ' ' && Grid.isTyped(grid.rows.get(top)))) {
      return;
    }
    List<Cell> first = wordsAt(top);
    List<Cell> second = wordsAt(lower);
    long filled =
        first.stream()
            .filter(cell -> cell.kind() == Kind.TEXT && !cell.raw().contains("--"))
            .count();
    boolean units = 2 * second.stream().filter(HeaderSearch::isUnit).count() >= second.size();
    boolean dated = first.get(0).raw().isEmpty() && !second.get(0).raw().isEmpty();
    boolean twins =
        second.stream().distinct().count() < second.size()
            || (grid.delimiter == ' ' && first.stream().distinct().count() < first.size());
    if (filled > 1
        && 2 * filled >= first.size()
        && (dated || (twins && (!units || grid.delimiter == ' ')))) {
      header = lower;
      upper = top;
    }
  }

  /** A line's words, one cell for each column; or none if it is not such a line. */
  private List<Cell> wordsAt(int index) {
    List<Cell> row = grid.rows.get(index);
    if (row.stream().anyMatch(cell -> cell.kind().isTyped() && cell.kind() != Kind.NUMBER)
        || count(row, true) > 0) {
      return List.of();
    }
    return row.size() == grid.width
        ? row
        : grid.delimiter == ' ' && sample >= 0 ? grid.byPosition(index, sample) : List.of();
  }

  /**
   * Whether a line is a row, though unlike most: another starts as it does, or it has their date.
   */
  private boolean isOtherRow(int index) {
    List<Cell> row = grid.rows.get(index);
    if (row.size() < 2 || row.get(0).raw().matches("[(\\[]?")) {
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
                        && Grid.isTyped(other)
                        && (Grid.isTyped(row) || row.size() == grid.width))
        && (kinds.isEmpty() || kinds.get(0) == Kind.TEXT)
        && grid.rows.subList(index + 1, Math.min(grid.rows.size(), index + MAX_NOTES)).stream()
            .noneMatch(
                other ->
                    other.size() == grid.width
                        && !Grid.isTyped(other)
                        && !other.get(0).equals(row.get(0)));
  }

  private int indexOf(int number, String name) {
    int index = grid.lines.stream().map(Line::number).toList().indexOf((long) number);
    if (index < 0 && !grid.lines.isEmpty()) {
      throw new InputException(
          name + ": --header is " + number + ", but no such line is near the top");
    }
    return index;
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
      } else if ((wide || (grid.delimiter != ' ' && row.size() > grid.width))
          && count(row, true) == 0
          && count(row, false) > 0
          && first >= 0) {
        boolean named =
            grid.rows.subList(0, first).stream()
                .anyMatch(r -> r.size() == row.size() && !Grid.isTyped(r));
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

  /** A header whose names count up after the first, as in "ambient,1,2,3" and ",0,1,2". */
  private boolean numbersColumns(List<Cell> row) {
    boolean named = row.size() > 2 && row.get(0).kind() == Kind.TEXT && kinds.get(0).isTyped();
    int start = row.size() > 1 && row.get(1).raw().equals("1") && named ? 0 : 1;
    for (int i = 1; i < row.size(); i++) {
      if (!row.get(i).raw().equals(Integer.toString(i - start))) {
        return false;
      }
    }
    return named || (row.size() > 1 && row.get(0).raw().isEmpty());
  }

  private void choose(int below, ReadOptions options) {
    int best = Integer.MIN_VALUE;
    boolean noNumbers = kinds.stream().noneMatch(Kind::isTyped);
    int notes = 0;
    boolean adjoins = grid.delimiter != ' ';
    for (int i = below - 1; i >= 0; i--) {
      List<Cell> row = cellsAt(i);
      boolean comment = grid.rows.get(i).isEmpty() && !opensWithHashColumn(i);
      boolean wide = row.size() == grid.width && !row.isEmpty();
      boolean words =
          count(row, true) == 0
              && row.stream().anyMatch(c -> c.kind() == Kind.TEXT)
              && row.stream().allMatch(c -> c.raw().length() <= MAX_NAME);
      boolean numbered =
          wide
              && i == below - 1
              && row.get(0).raw().length() <= MAX_NAME
              && (numbersColumns(row) || Names.isTime(row.get(0).raw()));
      int fewest =
          adjoins && !comment
              ? Math.min(grid.width - 2, (grid.width + 2) / 3)
              : grid.width - unitColumns - 2;
      boolean sized =
          wide
              || (!comment
                  && (notes == 0 || row.size() > grid.width)
                  && row.size() >= Math.max(Math.min(2, grid.width - unitColumns), fewest)
                  && (row.size() > 1 || unitColumns > 0));
      if ((words || numbered)
          && sized
          && !(comment && grid.width == 1)
          && !isTitle(row, grid.lines.get(i), notes)) {
        // Names stand close above their rows, so each note between them counts against a line.
        int score =
            score(row, options)
                + (wide ? 2 : 0)
                - (comment ? 50 : 0)
                - (words ? 0 : 25)
                - 3 * notes;
        if (score > best || (score == best && noNumbers)) {
          best = score;
          header = i;
        }
      }
      adjoins &= !grid.lines.get(i).hasContent();
      notes +=
          (comment
                  ? grid.delimiter == ' ' && grid.lines.get(i).digits() > 0
                  : Grid.isTyped(row) && row.stream().anyMatch(c -> c.kind() == Kind.TEXT))
              ? 1
              : 0;
    }
  }

  /** Between blanks any sentence splits into words, so a header must look like no sentence. */
  private boolean isTitle(List<Cell> row, Line line, int notesBelow) {
    boolean code = row.stream().anyMatch(cell -> cell.raw().matches("(.*\\W)?0x\\p{XDigit}+.*"));
    if (code || grid.delimiter != ' ') {
      return code;
    }
    long smallWords =
        row.stream()
            .filter(cell -> cell.raw().matches("of|to|the|is|are|from|for|with|=.*[^=]|[=:]"))
            .count();
    boolean padded = line.raw().strip().matches("(?s).*(  |\t).*");
    long words = row.stream().filter(cell -> !cell.raw().matches("[(\\[].*")).count();
    return notesBelow > (padded ? MAX_NOTES_BELOW_WORDS : 0)
        || (!padded && words > 2L * grid.width)
        || row.stream()
            .anyMatch(
                cell ->
                    (cell.kind().isTyped()
                        && !(cell.kind() == Kind.NUMBER && (padded || numbersColumns(row)))))
        || smallWords > (row.size() == grid.width && !line.raw().contains("=") ? 1 : 0);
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

  /** A line's cells as names: without the mark of a comment, or the time that it was printed at. */
  private List<Cell> cellsAt(int index) {
    Line line = grid.lines.get(index);
    List<Cell> row = grid.rows.get(index);
    if (row.isEmpty()) {
      return line.raw().startsWith("#")
          ? grid.split(line, opensWithHashColumn(index) ? 0 : 1)
          : row;
    }
    boolean stamped =
        grid.delimiter == ' '
            && row.size() == grid.width
            && row.get(0).kind() == Kind.CLOCK
            && count(row, true) == 1
            && count(row, false) > 2
            && row.stream().distinct().count() == row.size();
    return stamped
        ? row.stream()
            .map(
                cell ->
                    cell.kind() == Kind.CLOCK || cell.raw().matches("[AP]M") ? Cell.EMPTY : cell)
            .toList()
        : row;
  }

  private boolean opensWithHashColumn(int index) {
    return grid.delimiter > ' ' && grid.lines.get(index).raw().startsWith("#" + grid.delimiter);
  }

  private static boolean isUnit(Cell cell) {
    return cell.kind() == Kind.TEXT
        && ((Units.isUnit(cell.raw()) && !cell.raw().equals("a"))
            || LIKE_A_UNIT.matcher(cell.raw()).matches());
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
