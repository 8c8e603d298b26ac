package dev.thimble.agent.format.text.bulk;

import dev.thimble.agent.event.ValueRun;
import dev.thimble.agent.format.io.Bytes;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.text.layout.Layout;
import dev.thimble.agent.format.text.layout.Readings;
import dev.thimble.agent.format.text.syntax.Row;
import java.util.Arrays;

/**
 * Finds whole lines and parses the plain ones, in tight loops. Each thread needs its own.
 *
 * <p>Whether a line is plain depends on its own bytes alone, so a parser may start anywhere: a line
 * that turns out to lie inside a quoted field is never asked for.
 */
public abstract class RunParser {
  /** The most lines that one call of {@link #parseLines} takes. */
  static final int BATCH = Punctuation.STRETCH / 4;

  final Punctuation punctuation;
  final Readings[] readings;
  final int key;

  // By a key's number: one more than the first row of the run that has it, or 0.
  private final int[] firstRows;
  private int keys;

  /** The row must be this parser's own. */
  RunParser(Layout layout, ReadOptions options, Row row, char delimiter) {
    punctuation = new Punctuation(delimiter);
    readings = new Readings[layout.values().size()];
    for (int i = 0; i < readings.length; i++) {
      readings[i] = new Readings(layout, layout.values().get(i), options, row);
    }
    key = layout.key();
    firstRows = new int[key < 0 ? 0 : ValueRun.KEY_NUMBERS];
  }

  /** Whether a line ends with this byte. A CR that comes last may yet be half a CRLF. */
  static boolean endsLine(byte[] bytes, int at, int limit) {
    return bytes[at] == '\n' || (bytes[at] == '\r' && at + 1 < limit && bytes[at + 1] > '\n');
  }

  final RowRun newRun(int rows) {
    return new RowRun(rows, readings.length, key >= 0);
  }

  /** Fills the run with whole lines, up to one that is longer than a stretch. */
  final void parse(byte[] bytes, int from, int to, long origin, RowRun run) {
    run.origin = origin;
    run.count = 0;
    keys = 0;
    Arrays.fill(firstRows, 0);
    while (run.count < run.capacity) {
      int base = from + run.starts[run.count];
      int length = indexWholeLines(bytes, base, to);
      if (length == 0) {
        return;
      }
      run.count += parseLines(bytes, from, base, length, run);
    }
  }

  /**
   * Writes lines into the run after its count, and returns how many.
   *
   * @param first the index of the run's first byte
   * @param base the index of the stretch, which has {@code length} bytes of whole lines
   */
  abstract int parseLines(byte[] bytes, int first, int base, int length, RowRun run);

  /** Notes the end of a line, and returns the index of the next. */
  static int endLine(byte[] bytes, int first, int end, int at, RowRun run) {
    int next = end + (bytes[end] == '\r' && bytes[end + 1] == '\n' ? 2 : 1);
    run.ends[at] = end - first;
    run.starts[at + 1] = next - first;
    return next;
  }

  /** Notes the field that the row has found as a line's key, and numbers it. */
  final void takeKey(Row row, int first, int at, RowRun run) {
    byte[] bytes = row.bytes;
    int length = row.to - row.from;
    run.keyFroms[at] = row.from - first;
    run.keyTos[at] = row.to - first;
    long head = Bytes.word(bytes, row.from) << Byte.SIZE * Math.max(0, Long.BYTES - length);
    long tail = length > Long.BYTES ? Bytes.word(bytes, row.to - Long.BYTES) : 0;
    long hash = (head + Long.rotateLeft(tail, Integer.SIZE)) * 0x9E37_79B9_7F4A_7C15L;
    int number = (int) (hash >>> 56) % ValueRun.KEY_NUMBERS;
    for (int other;
        (other = firstRows[number] - 1) >= 0;
        number = (number + 1) % ValueRun.KEY_NUMBERS) {
      if (Arrays.equals(
          bytes, row.from, row.to, bytes, first + run.keyFroms[other], first + run.keyTos[other])) {
        run.keyNumbers[at] = (short) number;
        return;
      }
    }
    boolean room = keys < ValueRun.KEY_NUMBERS / 2;
    run.keyNumbers[at] = (short) (room ? number : -1);
    if (room) {
      firstRows[number] = at + 1;
      keys++;
    }
  }

  private int indexWholeLines(byte[] bytes, int from, int to) {
    int last = Math.min(to - from, Punctuation.STRETCH);
    punctuation.index(bytes, from, last);
    do {
      last = punctuation.stopBefore(last);
    } while (last >= 0 && !endsLine(bytes, from + last, to));
    return last + 1;
  }
}
