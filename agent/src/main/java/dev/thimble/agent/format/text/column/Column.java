package dev.thimble.agent.format.text.column;

import dev.thimble.agent.format.number.Units;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.syntax.Affixes;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A column's name, which may be empty, and its cells in the first records.
 *
 * @param alias a shorter name, which counts if no column has it for its own; or empty
 * @param typical the cells that are of its kind
 * @param part null unless this is only some rows of another column
 * @param seldom whether it is a setting, a note or a part of a list, and so no good default
 */
public record Column(
    String name,
    String alias,
    List<Cell> cells,
    Kind kind,
    List<Cell> typical,
    @Nullable Part part,
    boolean seldom) {
  public Column(
      String name, String alias, List<Cell> cells, Kind kind, @Nullable Part part, boolean seldom) {
    this(name, alias, cells, kind, ofKind(cells, kind), part, seldom);
  }

  private static List<Cell> ofKind(List<Cell> cells, Kind kind) {
    List<Cell> typical = new ArrayList<>();
    for (Cell cell : cells) {
      if (cell.kind() == kind) {
        typical.add(cell);
      }
    }
    return typical.size() == cells.size() ? cells : typical;
  }

  /** The rows of column {@code values} that have this text in column {@code labels}. */
  public record Part(int values, int labels, String raw) {}

  public static Column of(String name, List<Cell> cells) {
    Map<Kind, Integer> counts = new EnumMap<>(Kind.class);
    for (Cell cell : cells) {
      counts.put(cell.kind(), counts.getOrDefault(cell.kind(), 0) + 1);
    }
    Kind most = Kind.MISSING;
    int best = 1;
    for (Map.Entry<Kind, Integer> count : counts.entrySet()) {
      if (count.getKey() != Kind.MISSING && count.getValue() >= best) {
        most = count.getKey();
        best = count.getValue();
      }
    }
    return new Column(name, "", cells, most, null, false);
  }

  /** A column that is never the value's, whatever its cells look like. */
  public static Column ofText(String name, List<Cell> cells) {
    return new Column(name, "", cells, Kind.TEXT, null, false);
  }

  public Column seldom(boolean rare) {
    return new Column(name, alias, cells, kind, typical, part, rare);
  }

  public Column named(String newName, String newAlias) {
    return new Column(newName, newAlias, cells, kind, typical, part, seldom);
  }

  /** Whether the column's kind has cells, and each matches a regular expression. */
  public boolean isSpelled(String regex) {
    Pattern pattern = Pattern.compile(regex);
    List<Cell> typical = typical();
    return !typical.isEmpty()
        && typical.stream().allMatch(cell -> pattern.matcher(cell.raw()).matches());
  }

  public long distinct() {
    return new HashSet<>(typical).size();
  }

  /** Whether the column holds numbers, all in this range. */
  public boolean isWithin(double least, double most) {
    return kind == Kind.NUMBER
        && typical().stream().allMatch(cell -> cell.number() >= least && cell.number() <= most);
  }

  /** Whether the column holds numbers, each above the last by a step in this range. */
  public boolean stepsBy(double least, double most) {
    List<Cell> numbers = typical();
    for (int i = 1; i < numbers.size(); i++) {
      double step = numbers.get(i).number() - numbers.get(i - 1).number();
      if (step < least || step > most) {
        return false;
      }
    }
    return kind == Kind.NUMBER;
  }

  public boolean isWhole() {
    return kind == Kind.NUMBER
        && typical().stream().allMatch(cell -> cell.number() == Math.rint(cell.number()));
  }

  /** Whether the column holds integers that only rise. */
  public boolean rises() {
    return isWhole() && stepsBy(1, Double.MAX_VALUE);
  }

  /** Whether numbers rise as a clock's do: from the start, and after that in nine steps of ten. */
  public boolean mostlyRises(boolean steadily) {
    List<Cell> numbers = typical();
    int last = numbers.size() - 1;
    double usual =
        last < 1
            ? 0
            : numbers.get(Math.min(last, 2)).number() - numbers.get(Math.min(last, 2) - 1).number();
    int odd = 0;
    for (int i = 1; i <= last; i++) {
      double step = numbers.get(i).number() - numbers.get(i - 1).number();
      odd += step <= 0 || (steadily && Math.abs(step - usual) > usual / 4) ? 1 : 0;
    }
    return kind == Kind.NUMBER && 10 * odd <= last;
  }

  /** Whether the column holds the units of the one before it. */
  public boolean holdsUnits() {
    int others = 0;
    for (int i = 0; kind == Kind.TEXT && i < typical.size() && 5 * others < typical.size(); i++) {
      others += Units.isUnit(typical.get(i).raw()) ? 0 : 1;
    }
    return kind == Kind.TEXT && 5 * others < typical.size();
  }

  /** The first unit of a column that {@link #holdsUnits}. */
  public Cell firstUnit() {
    for (Cell cell : cells) {
      if (Units.isUnit(cell.raw())) {
        return cell;
      }
    }
    return Cell.EMPTY;
  }

  /** The key and unit that more than half of the cells of the column's kind have, or none. */
  public Affixes affixes() {
    Affixes leader = Affixes.NONE;
    int lead = 0;
    for (Cell cell : typical) {
      leader = lead == 0 ? cell.affixes() : leader;
      lead += cell.affixes().isLike(leader) ? 1 : -1;
    }
    int count = 0;
    for (Cell cell : typical) {
      count += cell.affixes().isLike(leader) ? 1 : 0;
    }
    return 2 * count > typical.size() ? leader : Affixes.NONE;
  }

  /** The decimal mark that most cells show, or 0. */
  public char mark() {
    int lead = 0;
    for (Cell cell : cells) {
      lead += cell.mark() == '.' ? 1 : cell.mark() == ',' ? -1 : 0;
    }
    return lead > 0 ? '.' : lead < 0 ? ',' : '\0';
  }
}
