package dev.thimble.agent.format.text;

import dev.thimble.agent.format.text.layout.Readings;
import dev.thimble.agent.format.text.scan.Lines;
import dev.thimble.agent.format.text.syntax.DelimitedRow;
import dev.thimble.agent.format.text.syntax.Line;
import dev.thimble.agent.format.text.syntax.Row;

/**
 * Counts the rows of a live text that contradict its layout, until it is time to judge it again.
 */
final class Misfits {
  private static final int MAX_HEADERS_TRIED = 8;

  private final Row row;
  private final Readings[] values;
  private long left = Long.MAX_VALUE;
  private long lastIgnoredLine;
  private int headersToTry;

  Misfits(Row row, Readings[] values) {
    this.row = row;
    this.values = values;
  }

  /** Makes the reader stop before a row that does not fit, once it has passed this many. */
  void stopAfter(long rows) {
    headersToTry = left == Long.MAX_VALUE ? MAX_HEADERS_TRIED : headersToTry;
    left = rows;
  }

  /** Rows up to this line have been looked at, and do not count again. */
  void ignoreUpToLine(long line) {
    lastIgnoredLine = Math.max(lastIgnoredLine, line);
  }

  /** Whether the reader should stop before the current line. */
  boolean stopsAt(Lines lines, Preamble preamble) {
    if (left == Long.MAX_VALUE || lines.number <= lastIgnoredLine) {
      return false;
    }
    row.point(lines);
    return !fits()
        && lines.ending == Lines.Ending.LINE_END
        && mayBeOfAnotherLayout()
        && !preamble.isRepeated()
        && (row.holdsNoDigit() ? headersToTry-- > 0 : left-- <= 0);
  }

  boolean fits(Line line) {
    line.in(row);
    return fits();
  }

  private boolean fits() {
    if (row instanceof DelimitedRow fields && fields.width() > 1) {
      return fields.walkedWidth() == fields.width();
    }
    for (Readings value : values) {
      if (value.read() == Readings.Outcome.NUMBER) {
        return true;
      }
    }
    return false;
  }

  private boolean mayBeOfAnotherLayout() {
    boolean delimited = false;
    for (int at = row.start; at < row.end && !delimited; at++) {
      delimited = ",;|\t".indexOf(row.bytes[at]) >= 0;
    }
    return (delimited || !row.holdsNoDigit()) && !row.isComment() && !row.isEmpty();
  }
}
