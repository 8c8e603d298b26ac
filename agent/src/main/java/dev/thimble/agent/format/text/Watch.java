package dev.thimble.agent.format.text;

import dev.thimble.agent.format.io.Dialect;
import dev.thimble.agent.format.io.NothingReadException;
import dev.thimble.agent.format.io.Notices;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.number.Units;
import dev.thimble.agent.format.text.column.Cell.Kind;
import dev.thimble.agent.format.text.column.Column;
import dev.thimble.agent.format.text.column.Names;
import dev.thimble.agent.format.text.infer.Arrival;
import dev.thimble.agent.format.text.infer.Preview;
import dev.thimble.agent.format.text.infer.Proposals;
import dev.thimble.agent.format.text.layout.Layout;
import dev.thimble.agent.format.text.layout.Readings;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.format.text.syntax.NamedRow;
import dev.thimble.agent.format.text.syntax.Row;
import dev.thimble.agent.support.InputException;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Checks the guess as a text is read: what the rows that are passed over say about the layout. */
final class Watch {
  private static final int MAX_FIELDS_EXAMINED = 32;
  private static final Pattern HEXADECIMAL =
      Pattern.compile("0[xX]\\p{XDigit}+|(?=.*\\d)(?:[\\dA-F]+|[\\da-f]+)");
  private static final Pattern NUMBER_AND_WORD =
      Pattern.compile("[-+]?\\d[\\d.,]*+ ?([^ \\t,;|)\"]+)");

  private final Layout layout;
  private final Proposals proposals;
  private final Row row;
  private final Notices notices;
  private int examined;
  private long passed;
  private long passedWithDigits;
  private boolean warnedOfUnits;
  private boolean warnedOfRadix;
  private @Nullable String refusal;
  // A line to show if the input ends with nothing read; null once something is.
  private @Nullable Line example;
  private boolean inspecting;

  Watch(Layout layout, Proposals proposals) {
    this.layout = layout;
    this.proposals = proposals;
    row = layout.table().row();
    notices = new Notices(proposals.options().quiet());
  }

  void startFrom(Preview preview) {
    refusal = preview.refusal;
    example =
        preview.lines.stream()
            .filter(line -> !line.raw().isBlank())
            .reduce((a, b) -> b)
            .orElse(null);
  }

  /** Turns refusals into warnings, so that a doubtful layout can be described. */
  void onlyWarn() {
    inspecting = true;
  }

  /** Called for each line that gives no event. */
  void sawPassedLine(boolean skipped) {
    passed++;
    passedWithDigits += skipped && !row.holdsNoDigit() ? 1 : 0;
  }

  /** Called for each event. */
  void sawEvent() {
    if (example != null) {
      example = null;
      if (refusal != null && !inspecting) {
        throw new InputException(refusal);
      } else if (refusal != null) {
        notices.warn(refusal);
      }
    }
  }

  /** Looks at a reading that was just found, for a change of the unit in the next field. */
  void sawReading(Readings value) {
    if (!warnedOfUnits
        && !value.hasUsualUnit(row.bytes, row.to)
        && row.find(value.column + 1)
        && Units.isUnit(row.bytes, row.from, row.to)) {
      warnedOfUnits = true;
      warn(
          value,
          "is in "
              + shown(raw(row.to))
              + " here and in "
              + shown(layout.column(value.column + 1).firstUnit().raw())
              + " at first, and both are read together; to keep them apart: "
              + proposals
                  .advice()
                  .toRead(ReadOptions.PER, Names.pin(layout.table().columns(), value.column + 1)));
    }
  }

  /** Looks at a field that held no reading. Only the first few cost an allocation. */
  void sawNoReading(Readings value) {
    if (examined == MAX_FIELDS_EXAMINED
        || !row.find(value.column)
        || row.from == row.end
        || (row.from == row.to && !(row instanceof NamedRow))
        || Character.digit(row.bytes[row.from + (row.bytes[row.from] == '-' ? 1 : 0)], 16) < 0) {
      return;
    }
    examined++;
    String text = raw(row.from < row.to ? row.to : Math.min(row.end, row.from + 40));
    Matcher word = NUMBER_AND_WORD.matcher(text);
    String first = text.split("[ \\t,;|]", -1)[0];
    String usual = layout.column(value.column).affixes().suffix();
    if (word.lookingAt()
        && Units.isUnit(word.group(1))
        && (!usual.isEmpty() || !HEXADECIMAL.matcher(first).matches())) {
      if (!warnedOfUnits) {
        warn(
            value,
            "is in "
                + shown(word.group(1))
                + " here, and "
                + (usual.isEmpty() ? "has no unit" : "in " + shown(usual))
                + " elsewhere; such readings are skipped. To count them: "
                + proposals.advice().toInspect());
      }
      warnedOfUnits = true;
    } else if (!warnedOfRadix
        && !proposals.options().dialect().hexadecimal()
        && HEXADECIMAL.matcher(first).matches()
        && !first.matches("[\\dEe]+")) {
      warnedOfRadix = true;
      warn(
          value,
          "holds "
              + first
              + ", which is skipped. If it is hexadecimal, the other readings are wrong too, and this is right: "
              + proposals.advice().toRead(Dialect.RADIX, 16));
    }
  }

  /**
   * At the end of the input: refuses a guess that found nothing, and doubts one that found little.
   */
  void ended(long skipped, long lines) {
    ReadOptions options = proposals.options();
    Column column = layout.column(layout.value());
    boolean guessed = options.column() == null;
    boolean stored = proposals.arrival() == Arrival.STORED;
    String subject = "column " + layout.label(layout.value());
    Line line = example;
    example = null;
    if (line == null) {
      if (guessed
          && stored
          && passedWithDigits >= Preview.FEWEST_ROWS
          && passedWithDigits > 3 * (lines - layout.table().preamble().size() - passed) / 2
          && !layout.table().hasHeader()) {
        notices.warn(
            proposals.name()
                + ": most lines that hold numbers have no reading in "
                + subject
                + ", which was a guess; to see why: "
                + proposals.advice().toInspect());
      }
      return;
    }
    // A header alone is an empty log, but a line that is mostly digits is no header.
    boolean rows =
        layout.table().hasRows() || (line.hasContent() && 4 * line.digits() > line.length());
    String message =
        line.shown(
            proposals.name(),
            rows
                ? "no reading in " + subject + " in any line, such as"
                : "no rows follow the header and comments",
            proposals.encoding());
    if (rows
        && stored
        && !inspecting
        && options.preferred() == null
        && (guessed || column.kind() == Kind.TEXT || column.cells().isEmpty())) {
      boolean hex = column.kind() == Kind.TEXT && column.isSpelled("(0[xX])?\\p{XDigit}+");
      throw new NothingReadException(
          message
              + "; try: "
              + (hex
                  ? proposals.advice().toRead(Dialect.RADIX, 16)
                  : proposals.advice().toInspect()));
    } else if (skipped == 0) {
      notices.warn(message);
    }
  }

  private void warn(Readings value, String doubt) {
    notices.warn(
        proposals.name()
            + ":"
            + row.number
            + ": column "
            + layout.label(value.column)
            + " "
            + doubt);
  }

  private String raw(int to) {
    return new String(row.bytes, row.from, to - row.from, StandardCharsets.ISO_8859_1);
  }

  private String shown(String raw) {
    return TextEncoding.shown(proposals.encoding().decode(raw));
  }
}
