package dev.thimble.agent.format.text.infer;

import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.text.column.Cell;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.scan.Lines;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.support.InputException;
import java.util.ArrayList;
import java.util.List;

/** Tells lines of one number, such as 21,5 and 1,022.25, from rows of two columns. */
final class Commas {
  private Commas() {}

  /** The table that was split at commas, or one of a single column, or a refusal. */
  static Table settle(Table split, List<Line> lines, Proposals proposals) {
    ReadOptions options = proposals.options();
    Grid commas = new Grid(lines, ',', options);
    Grid single = new Grid(lines, Lines.NO_DELIMITER, options);
    List<Cell> firsts = new ArrayList<>();
    boolean ragged = false;
    boolean titled = false;
    boolean pointed = false;
    String example = "";
    for (int i = 0; i < lines.size(); i++) {
      List<Cell> row = commas.rows.get(i);
      if (!Grid.isTyped(row)) {
        titled |= firsts.isEmpty() && row.size() == 1 && row.get(0).kind() == Kind.TEXT;
      } else if (lines.get(i).whole() || firsts.isEmpty()) {
        if (single.rows.get(i).get(0).kind() != Kind.NUMBER) {
          return split;
        }
        firsts.add(row.get(0));
        ragged |= row.size() != commas.width;
        example = lines.get(i).raw().strip();
        pointed |= example.contains(".");
      }
    }
    if (firsts.isEmpty() || split.hasHeader()) {
      return split;
    }
    if (titled || ragged || options.dialect().decimal() == ',') {
      return DelimitedTables.judge(single, proposals);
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
      return split;
    }
    throw new InputException(
        proposals.name()
            + ": a line such as "
            + TextEncoding.shown(example)
            + " is one number or two columns; say which with --decimal comma or --delimiter comma, as in: "
            + proposals.advice().toRead(Dialect.DECIMAL, "comma"));
  }
}
