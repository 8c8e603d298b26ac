package dev.thimble.agent.format.text.infer;

import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.Dialect.Syntax;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.text.column.Cell;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.column.Names;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.layout.Roles;
import dev.thimble.agent.format.text.scan.Lines;
import dev.thimble.agent.format.text.syntax.JsonRow;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.format.text.syntax.NamedRow;
import dev.thimble.agent.format.text.syntax.Pairs;
import dev.thimble.agent.format.text.syntax.PatternRow;
import dev.thimble.agent.format.text.time.Calendars;
import dev.thimble.agent.format.text.time.TimeColumns;
import dev.thimble.agent.support.InputException;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tries each proposal with its real parser, and ranks them by how much of the text they explain:
 * the digits in their numbers and dates, times a weight for how sure such a reading is.
 */
final class Scorer {
  private static final double UNDER_A_HEADER = 16;
  // Any sentence has words between blanks, so such a header says less.
  private static final double UNDER_WORDS = 4;
  private static final double JSON = 2;
  private static final double NAMED = 1;
  private static final double BARE_ROWS = 1;
  private static final double ROWS_OF_PROSE = 1.0 / 8;
  private static final double WORDS = ROWS_OF_PROSE;
  private static final double ROWS_THAT_HAVE_NAMES = 1.0 / 64;
  // A name that comes once is a setting or a title.
  private static final double NAMED_ONCE = 1.0 / 16;
  private static final double NEAR_TIE = 0.9;
  private static final double CONVINCING = 0.2;
  private static final Pattern KEYED =
      Pattern.compile("(?s)\\d{0,3}[:=]|.*(?:[A-Za-z\\x80-\\xFF)\\]'][\\w.]{0,3} ?[:=]|\\{).*");

  /** A table, whether it has the columns that the user named, and its score. */
  private record Entry(Table table, boolean answers, double score) {
    boolean beats(Entry other) {
      return answers == other.answers ? score > other.score : answers;
    }
  }

  private final ReadOptions options;
  private final long digits;
  private @Nullable Entry best;
  private @Nullable Entry second;

  /** Ranks the proposals. Those that cannot come near the best are not tried. */
  Scorer(Proposals proposals, List<Line> lines) {
    options = proposals.options();
    long all = 0;
    for (Line line : lines) {
      all += line.hasContent() ? line.digits() : 0;
    }
    digits = all;
    PatternRow pattern = proposals.patternRow();
    if (pattern != null) {
      best = new Entry(proposals.matched(pattern, lines), true, digits);
      return;
    }
    List<Syntax> syntaxes = proposals.syntaxes(lines);
    Table named =
        syntaxes.size() > 1 && opensWithName(lines) && JsonTables.objectsIn(lines) == 0
            ? proposals.keyed(Syntax.NAMED, lines, List.of())
            : null;
    if (named != null
        && answers(named)
        && keyedDigits(named) >= digits
        && !opensWithBareNumber(named)) {
      // With no header above them and no number unnamed, no table can do better.
      best = new Entry(named, true, digits);
      return;
    }
    for (Syntax syntax : syntaxes) {
      double weight = syntax == Syntax.JSON ? JSON : syntax == Syntax.NAMED ? NAMED : WORDS;
      if (syntax == Syntax.TABLE) {
        tryDelimiters(proposals, lines);
      } else if (best == null
          || (!(best.answers && best.score >= weight * digits && digits > 0)
              && (syntax != Syntax.JSON || JsonTables.objectsIn(lines) > 0))) {
        Table table =
            syntax == Syntax.NAMED && named != null
                ? named
                : proposals.keyed(syntax, lines, List.of());
        if (best == null || table.hasRows()) {
          double explained = keyedDigits(table);
          // Words stand before some number in any text, so they must explain a good part of it.
          boolean stray = syntax == Syntax.WORDS && explained < CONVINCING * digits;
          enter(
              new Entry(
                  table, answers(table), (stray ? ROWS_THAT_HAVE_NAMES : weight) * explained));
        }
      }
    }
  }

  private static boolean opensWithName(List<Line> lines) {
    return !lines.isEmpty()
        && lines.get(0).hasContent()
        && lines.get(0).in(new NamedRow(new Pairs(true, false))).pairs().holdsNumber;
  }

  /** A number before the first name is taken for a stamp, and may be a reading. */
  private static boolean opensWithBareNumber(Table named) {
    for (Column column : named.columns()) {
      if (column.name().startsWith("timestamp") && column.kind() == Kind.NUMBER) {
        return TimeColumns.epochUnit(column) < 0;
      }
    }
    return false;
  }

  /** The winner. */
  Table table() {
    Table table = Objects.requireNonNull(best).table;
    if (table.refusal() != null) {
      throw new InputException(table.refusal());
    }
    return table;
  }

  /** Another table that explains nearly as much, or null. */
  @Nullable Table rival() {
    return best != null
            && second != null
            && second.answers == best.answers
            && second.score >= NEAR_TIE * best.score
            && second.score > 0
            && second.table.refusal() == null
            && best.table.flags().get(Dialect.SYNTAX) != Syntax.WORDS
        ? second.table
        : null;
  }

  /** Whether the winner has the column that the user named. */
  boolean answers() {
    return best != null && best.answers;
  }

  /** Whether the winner is so good that more lines are unlikely to show a better one. */
  boolean isConvincing() {
    return best != null
        && best.answers
        && best.score >= CONVINCING * digits
        && (options.column() != null || new Roles(best.table).firstMeasurement() >= 0);
  }

  private void enter(Entry entry) {
    if (best == null || entry.beats(best)) {
      second = best;
      best = entry;
    } else if (second == null || entry.beats(second)) {
      second = entry;
    }
  }

  /** The user's columns have no say here: a column 3 must not conjure up a delimiter. */
  private void tryDelimiters(Proposals proposals, List<Line> lines) {
    List<Character> delimiters = proposals.delimiters(lines);
    long byPunctuation = -1;
    for (char delimiter : delimiters) {
      Grid grid = new Grid(lines, delimiter, options);
      if (grid.width > 1 || delimiter == delimiters.get(delimiters.size() - 1)) {
        Table table = DelimitedTables.judge(grid, proposals);
        if (table.columns().isEmpty()) {
          enter(new Entry(table, false, Double.MIN_VALUE));
          continue;
        }
        long explained = table.columns().stream().mapToLong(c -> digitsOf(c, false)).sum();
        // No header makes up for numbers that are torn apart, as at their decimal commas.
        // Blanks also stand beside other delimiters, and would swallow the empty cells between
        // tabs.
        if (delimiter == ' '
            ? explained > byPunctuation
            : explained >= NEAR_TIE * byPunctuation || best == null) {
          enter(new Entry(table, false, weightOf(table, lines) * explained));
        }
        boolean gaps =
            table.columns().stream()
                .limit(Math.max(0, grid.width - 1L))
                .anyMatch(
                    c ->
                        c.kind() == Kind.MISSING
                            || 2 * Collections.frequency(c.cells(), Cell.EMPTY) > c.cells().size());
        byPunctuation =
            delimiter != '\t' || (gaps && table.hasHeader())
                ? Math.max(explained, byPunctuation)
                : byPunctuation;
      }
      if (byPunctuation >= digits && digits > 0
          || (best != null && best.score > UNDER_WORDS * digits)) {
        break;
      }
    }
    Entry top = Objects.requireNonNull(best);
    if (delimiters.size() > 1 && top.table.delimiter() == ',' && top.score <= BARE_ROWS * digits) {
      top = new Entry(Commas.settle(top.table, lines, proposals), false, top.score);
      second = second == null || second.table.delimiter() == Lines.NO_DELIMITER ? null : second;
    }
    best = new Entry(top.table, answers(top.table), top.score);
    second = second == null ? null : new Entry(second.table, answers(second.table), second.score);
  }

  private static long digitsOf(Column column, boolean keyed) {
    long sum = 0;
    String unit = column.affixes().suffix();
    for (Cell cell : column.typical()) {
      sum +=
          (keyed || cell.affixes().suffix().equals(unit)) && !cell.raw().endsWith(",")
              ? cell.digits()
              : 0;
    }
    return sum;
  }

  private static double keyedDigits(Table table) {
    long recurring = 0;
    long once = 0;
    boolean readings = false;
    for (Column column : table.columns()) {
      boolean recurs = column.cells().size() > 1 && !column.seldom();
      readings |= recurs && column.kind() == Kind.NUMBER && !column.name().startsWith("timestamp");
      recurring += recurs ? digitsOf(column, true) : 0;
      once += recurs ? 0 : digitsOf(column, true);
    }
    return table.row() instanceof JsonRow
        ? recurring + once
        : (readings ? recurring : NAMED_ONCE * recurring) + NAMED_ONCE * once;
  }

  private static double weightOf(Table table, List<Line> lines) {
    List<Column> columns = table.columns();
    boolean bare = hasBareMeasurement(table);
    if (!bare && columns.stream().anyMatch(Scorer::holdsNames)) {
      return ROWS_THAT_HAVE_NAMES;
    }
    List<Column> words =
        columns.stream().filter(c -> c.kind() == Kind.TEXT && !c.holdsUnits()).toList();
    Roles roles = new Roles(table);
    boolean prose =
        !words.isEmpty()
            && words.size()
                >= IntStream.range(0, columns.size())
                    .filter(i -> roles.of(i) == Roles.Role.MEASUREMENT)
                    .count();
    boolean blanks = table.delimiter() == ' ';
    long body =
        lines.stream().skip(table.preamble().size()).filter(line -> line.digits() > 0).count();
    boolean filled =
        columns.stream().anyMatch(c -> c.kind().isTyped() && 4L * c.typical().size() > body);
    if (table.hasHeader()
        && filled
        && !(blanks && prose && (!bare || words.stream().anyMatch(c -> c.name().isEmpty())))) {
      boolean commented = table.preamble().stream().noneMatch(Line::hasContent);
      return !bare || (commented && blanks) || columns.size() == 1
          ? BARE_ROWS
          : blanks ? UNDER_WORDS : UNDER_A_HEADER;
    }
    if (!prose || !bare) {
      return prose ? ROWS_THAT_HAVE_NAMES : BARE_ROWS;
    }
    // Sentences that differ are about different things, and only their words tell which.
    return blanks && words.size() > 1 && words.stream().anyMatch(c -> c.distinct() > 1)
        ? WORDS * NEAR_TIE
        : ROWS_OF_PROSE;
  }

  private static boolean holdsNames(Column column) {
    int keyed = 0;
    for (Cell cell : column.cells()) {
      keyed +=
          (cell.kind() == Kind.TEXT || cell.hasAffixes()) && KEYED.matcher(cell.raw()).matches()
              ? 1
              : 0;
    }
    return 4 * keyed > column.cells().size();
  }

  /** Whether the rows have a measurement with no name beside it, and before any that has one. */
  private static boolean hasBareMeasurement(Table table) {
    List<Column> columns = table.columns();
    boolean blanks = table.delimiter() == ' ' || table.delimiter() == '\t';
    boolean headed = table.hasHeader() && table.delimiter() != ' ';
    Roles roles = new Roles(table);
    int clock = columns.stream().map(Column::kind).toList().indexOf(Kind.CLOCK);
    List<Integer> date = clock < 0 ? List.of() : Calendars.spelledAround(columns, clock);
    boolean found = false;
    boolean whole = false;
    for (int i = 0; i < columns.size() && !(found && !(whole && blanks)); i++) {
      Column column = columns.get(i);
      if (holdsNames(column)) {
        if (found || !headed || blanks) {
          return found;
        }
      } else if (found && column.kind() == Kind.TEXT && !column.holdsUnits()) {
        // As in "64 bytes from", the number is part of a sentence.
        return columns.stream().noneMatch(Scorer::holdsNames);
      } else if (!found
          && roles.of(i) == Roles.Role.MEASUREMENT
          && !date.contains(i)
          && column.affixes().prefix().isEmpty()
          && (headed || 5 * column.typical().size() >= 4 * column.cells().size())
          && !(i == 0 && column.name().isEmpty() && TimeColumns.epochUnit(column) >= 0)
          && !(i == 0 && column.cells().size() > 1 && column.name().isEmpty() && roles.rises(0))) {
        found = true;
        whole = column.isWhole() && !(headed && !column.name().isEmpty());
      }
    }
    return found;
  }

  /** A number means a position. A name may also be a label that stands before a table's values. */
  private boolean answers(Table table) {
    List<Column> columns = table.columns();
    String column = options.column();
    boolean byPosition = table.delimiter() != 0;
    boolean numbered =
        Stream.concat(options.wanted().stream(), Stream.ofNullable(options.dialect().timeColumn()))
            .anyMatch(Names::isNumber);
    if (column == null) {
      return byPosition || !numbered;
    }
    for (int i = 1; i < columns.size() && byPosition; i++) {
      if (columns.get(i).kind() == Kind.NUMBER
          && columns.get(i - 1).kind() == Kind.TEXT
          && columns.get(i - 1).cells().stream()
              .anyMatch(
                  c ->
                      c.raw().substring(c.raw().lastIndexOf('/') + 1).equalsIgnoreCase(column)
                          || c.raw().equalsIgnoreCase(column))) {
        return true;
      }
    }
    return (byPosition || !numbered)
        && Names.mayMean(
            columns, column, c -> c.kind() == Kind.NUMBER || (!byPosition && !c.cells().isEmpty()));
  }
}
