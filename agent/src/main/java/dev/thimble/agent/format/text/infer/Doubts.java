package dev.thimble.agent.format.text.infer;

import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.text.column.Cell;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.column.Names;
import dev.thimble.agent.format.text.column.Table;
import dev.thimble.agent.format.text.layout.Layout;
import dev.thimble.agent.format.text.layout.Readings;
import dev.thimble.agent.format.text.layout.Roles;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.support.InputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Checks a layout against the lines that it came from. Each doubt ends in a command to try. */
final class Doubts {
  private static final int LINES_TO_JUDGE = 8;

  private final Layout layout;
  private final Proposals proposals;
  private final ReadOptions options;
  private final String subject;
  final List<String> warnings = new ArrayList<>();
  @Nullable String refusal;

  Doubts(Layout layout, List<Line> lines, Proposals proposals, @Nullable Table rival) {
    this.layout = layout;
    this.proposals = proposals;
    options = proposals.options();
    subject = "column " + layout.label(layout.value());
    if (options.column() == null) {
      checkRole();
    } else if (Names.isNumber(options.column())
        && Integer.parseInt(options.column()) != layout.value() + 1) {
      warnings.add(
          subject
              + " is the one of that name, and not the one in that place; to see both: "
              + proposals.advice().toInspect());
    }
    if (proposals.arrival() == Arrival.STORED
        && options.pattern() == null
        && !layout.table().hasHeader()
        && 2 * layout.column(layout.value()).typical().size() < lines.size()) {
      checkShare(lines);
    }
    if (rival != null) {
      checkRival(rival, lines);
    }
  }

  private void checkRole() {
    Roles.Role role = new Roles(layout.table()).of(layout.value());
    Column column = layout.column(layout.value());
    boolean constant =
        column.name().isEmpty()
            && column.isSpelled("-?\\d+")
            && column.cells().size() >= LINES_TO_JUDGE
            && column.distinct() == 1;
    Optional<Integer> other =
        constant
            ? layout.others().stream().filter(i -> layout.column(i).distinct() > 1).findFirst()
            : Optional.empty();
    if (other.isPresent()) {
      warnings.add(
          subject
              + " is "
              + column.typical().get(0).raw()
              + " in each of the first rows, and may be a constant of the format; the first that varies is read by: "
              + toRead(other.get()));
    } else if (column.isWithin(1.2e9, 2.2e9) && !layout.others().isEmpty()) {
      warnings.add(
          subject
              + " may be seconds since 1970; the next is read by: "
              + toRead(layout.others().get(0)));
    } else if (role.rank == Roles.Role.CLOCK.rank
        && (layout.table().columns().size() > 1 || layout.table().delimiter() == 0)) {
      warnings.add(
          subject
              + " looks like a "
              + role.label
              + ", and no other looks like a measurement; if it is the one: "
              + toRead(layout.value()));
    }
  }

  /** Lines about other quantities are explained, and so do not count against a column. */
  private void checkShare(List<Line> lines) {
    Table table = layout.table();
    Readings readings = new Readings(layout, layout.value(), options, table.row());
    int read = 0;
    int unexplained = 0;
    int numeric = 0;
    for (Line line : lines.subList(Math.min(table.preamble().size(), lines.size()), lines.size())) {
      if (line.hasContent() && line.digits() > 0) {
        line.in(table.row());
        Readings.Outcome outcome = readings.read();
        numeric++;
        read += outcome == Readings.Outcome.MISSING || outcome == Readings.Outcome.ABSENT ? 0 : 1;
        unexplained +=
            outcome == Readings.Outcome.MISSING
                    && (table.delimiter() != 0 || !table.row().find(readings.column))
                ? 1
                : 0;
      }
    }
    boolean rare =
        options.column() == null
            && table.delimiter() == 0
            && numeric
                > (table.flags().get(Dialect.SYNTAX) == Dialect.Syntax.WORDS ? 16 : 32) * read;
    if (read > 0 && (rare || (unexplained >= LINES_TO_JUDGE && unexplained > 3 * read))) {
      String doubt =
          subject
              + " is in only "
              + read
              + " of the first "
              + numeric
              + " lines that hold numbers; ";
      if (options.column() == null && unexplained > 10 * read) {
        refusal =
            doubt + "--pattern reads any other layout. If it is the one: " + toRead(layout.value());
      } else {
        warnings.add(doubt + "to see the others: " + proposals.advice().toInspect());
      }
    }
  }

  private void checkRival(Table rival, List<Line> lines) {
    Layout other;
    try {
      other =
          Layout.choose(
              new Labels(rival, lines, proposals).split(),
              layout.dateLines(),
              options.withQuiet(true),
              proposals.name());
    } catch (InputException e) {
      // A table that lacks the columns is no rival.
      return;
    }
    List<Double> own = numbers(layout);
    List<Double> others = numbers(other);
    if (!others.isEmpty() && !own.containsAll(others)) {
      warnings.add(
          "another layout fits nearly as well, and gives other readings, such as "
              + TextEncoding.shown(other.column(other.value()).typical().get(0).raw())
              + "; to take that one: "
              + proposals.advice().toRead(rival.flags()));
    }
  }

  private static List<Double> numbers(Layout layout) {
    return layout.column(layout.value()).cells().stream()
        .filter(cell -> cell.kind() == Kind.NUMBER)
        .map(Cell::number)
        .toList();
  }

  private String toRead(int column) {
    return proposals
        .advice()
        .toRead(ReadOptions.COLUMN, Names.pin(layout.table().columns(), column));
  }
}
