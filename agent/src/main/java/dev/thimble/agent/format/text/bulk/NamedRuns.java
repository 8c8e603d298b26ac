package dev.thimble.agent.format.text.bulk;

import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.text.layout.Layout;
import dev.thimble.agent.format.text.scan.Lines;
import dev.thimble.agent.format.text.syntax.NamedRow;

/** Parses lines of named readings. One is plain if it has a number for each column, and any key. */
public final class NamedRuns extends RunParser {
  private final NamedRow row;

  public NamedRuns(Layout layout, ReadOptions options, NamedRow own) {
    super(layout, options, own, Lines.NO_DELIMITER);
    row = own;
  }

  @Override
  int parseLines(byte[] bytes, int first, int base, int length, RowRun run) {
    int at = run.count;
    for (int start = base; start < base + length && at < run.capacity; at++) {
      // A byte-order mark, and zeros, are left to the general path.
      boolean clean = bytes[start] != (byte) 0xEF;
      int end = base + punctuation.stopFrom(start - base);
      for (;
          bytes[end] != '\n' && bytes[end] != '\r';
          end = base + punctuation.stopFrom(end + 1 - base)) {
        clean &= bytes[end] != 0;
      }
      row.point(bytes, start, end);
      run.plain[at] = clean && !row.isComment() && readLine(first, at, run);
      start = endLine(bytes, first, end, at, run);
    }
    return at - run.count;
  }

  private boolean readLine(int first, int at, RowRun run) {
    for (int column = 0; column < readings.length; column++) {
      double value = row.find(readings[column].column) ? readings[column].plainFound() : Double.NaN;
      if (Double.isNaN(value)) {
        return false;
      }
      run.values[column][at] = value;
    }
    if (key >= 0) {
      if (!row.find(key) || !row.holdsKey()) {
        return false;
      }
      takeKey(row, first, at, run);
    }
    return true;
  }
}
