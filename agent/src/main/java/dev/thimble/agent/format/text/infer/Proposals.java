package dev.thimble.agent.format.text.infer;

import dev.thimble.agent.format.io.Advice;
import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.Dialect.Syntax;
import dev.thimble.agent.format.io.LinePattern;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.text.column.Cell;
import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.column.Names;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.scan.Lines;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.format.text.syntax.PatternRow;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Proposes ways to read some lines, each as flags, and builds the table that such flags give. */
public record Proposals(ReadOptions options, TextEncoding encoding, String name, Arrival arrival) {
  // Of two that explain as much, the first wins.
  private static final char[] DELIMITERS = {'\t', ';', '|', ',', ' ', Lines.NO_DELIMITER};

  /** For a live text whose rows contradict its layout. */
  public Proposals forSecondLook() {
    return new Proposals(options.withQuiet(true), encoding, name, Arrival.LIVE);
  }

  public Advice advice() {
    return new Advice(name, options.settings(), arrival != Arrival.STORED);
  }

  /** The syntaxes that the user's flags leave open, and that the lines could be in. */
  List<Syntax> syntaxes(List<Line> lines) {
    Dialect given = options.dialect();
    if (given.syntax() != null) {
      return List.of(given.syntax());
    }
    if (given.delimiter() == 0 && JsonTables.recognizes(lines)) {
      return List.of(Syntax.JSON);
    }
    boolean byPosition = given.delimiter() != 0 || given.headerLine() > 0 || given.firstRow() > 0;
    return byPosition
        ? List.of(Syntax.TABLE)
        : List.of(Syntax.TABLE, Syntax.JSON, Syntax.NAMED, Syntax.WORDS);
  }

  /** The delimiters that a table of the lines could have. */
  List<Character> delimiters(List<Line> lines) {
    if (options.dialect().delimiter() != 0) {
      return List.of(options.dialect().delimiter());
    }
    if (!lines.isEmpty() && lines.get(0).raw().matches("(?i)sep=[;,|\t]")) {
      return List.of(lines.get(0).raw().charAt(4));
    }
    StringBuilder text = new StringBuilder("\n");
    for (Line line : lines) {
      text.append(line.raw());
    }
    List<Character> found = new ArrayList<>();
    for (char delimiter : DELIMITERS) {
      if (text.indexOf(String.valueOf(delimiter)) >= 0
          || (delimiter == ' ' && found.contains('\t'))) {
        found.add(delimiter);
      }
    }
    return found;
  }

  /**
   * The table of a syntax whose columns are found by name.
   *
   * @param later names to make columns of, though no line has them yet
   */
  Table keyed(Syntax syntax, List<Line> lines, List<String> later) {
    return syntax == Syntax.JSON
        ? JsonTables.judge(lines, options, encoding, later)
        : NamedTables.of(syntax, lines, options, encoding).table(later);
  }

  /** The row of the user's pattern, if there is one. */
  @Nullable PatternRow patternRow() {
    LinePattern pattern = options.pattern();
    return pattern == null
        ? null
        : new PatternRow(pattern, encoding, name, arrival == Arrival.MESSAGES);
  }

  /** The table of the user's pattern. */
  Table matched(PatternRow row, List<Line> lines) {
    List<String> names = new ArrayList<>(Objects.requireNonNull(options.pattern()).names());
    Cell.Judge judge = new Cell.Judge(options);
    List<Line> matching = lines.stream().filter(line -> line.in(row).matches()).toList();
    List<Column> columns = new ArrayList<>();
    for (String group : names) {
      int index = columns.size();
      columns.add(
          Column.of(
              group,
              matching.stream()
                  .map(line -> line.in(row).find(index) ? judge.cell(row) : Cell.EMPTY)
                  .toList()));
    }
    if (arrival == Arrival.MESSAGES) {
      columns.add(Column.ofText(Names.unused(columns, "topic"), List.of()));
    }
    return Table.keyed(null, row, columns, !matching.isEmpty());
  }
}
