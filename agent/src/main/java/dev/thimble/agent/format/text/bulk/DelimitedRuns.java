package dev.thimble.agent.format.text.bulk;

import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.text.layout.Layout;
import dev.thimble.agent.format.text.layout.Readings;
import dev.thimble.agent.format.text.scan.Lines;
import dev.thimble.agent.format.text.syntax.DelimitedRow;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeSet;

/**
 * Parses delimited lines. One is plain if it has the usual number of fields, a number in each
 * value's column, any key, and no delimiter inside quotes.
 */
public final class DelimitedRuns extends RunParser {
  private final DelimitedRow row;

  // The columns that are wanted, in order and then -1, and the place of each value and of the key.
  private final int[] wanted;
  private final int[] slots;
  private final int keySlot;
  private final int stride;
  private final int delimiter;

  // The indexes of the wanted fields, for each row of a batch.
  private final int[] froms;
  private final int[] tos;

  public DelimitedRuns(Layout layout, ReadOptions options, DelimitedRow own) {
    super(layout, options, own, layout.table().delimiter());
    char given = layout.table().delimiter();
    delimiter = given == Lines.NO_DELIMITER ? Integer.MIN_VALUE : given;
    row = own;
    List<Integer> columns = new ArrayList<>(key < 0 ? List.of() : List.of(key));
    for (Readings value : readings) {
      columns.add(value.column);
    }
    List<Integer> sorted = List.copyOf(new TreeSet<>(columns));
    stride = sorted.size();
    wanted = new int[stride + 1];
    Arrays.setAll(wanted, i -> i < stride ? sorted.get(i) : -1);
    slots = new int[readings.length];
    Arrays.setAll(slots, i -> sorted.indexOf(readings[i].column));
    keySlot = sorted.indexOf(key);
    froms = new int[BATCH * stride];
    tos = new int[BATCH * stride];
  }

  @Override
  int parseLines(byte[] bytes, int first, int base, int length, RowRun run) {
    int rows = splitLines(bytes, first, base, length, run);
    checkRows(bytes, first, rows, run);
    for (int column = 0; column < readings.length; column++) {
      readValues(bytes, column, rows, run);
    }
    return rows;
  }

  private int splitLines(byte[] bytes, int first, int base, int length, RowRun run) {
    int most = Math.min(BATCH, run.capacity - run.count);
    int rows = 0;
    for (int start = 0; start < length && rows < most; rows++) {
      int end = delimiter == ' ' ? -1 : splitSimpleLine(bytes, base, start, rows, run);
      end = end < 0 ? splitLine(bytes, base, start, rows, run) : end;
      start = endLine(bytes, first, end, run.count + rows, run) - base;
    }
    return rows;
  }

  /** As {@link #splitLine}, from the bits alone; or -1 if a stop comes before the line's end. */
  private int splitSimpleLine(byte[] bytes, int base, int start, int index, RowRun run) {
    int slot = index * stride;
    int found = 0;
    int passed = 0;
    int fieldStart = base + start;
    for (int window = start; ; window += Punctuation.WINDOW) {
      long delimiters = punctuation.delimiters(window);
      long stops = punctuation.stops(window) & ~delimiters;
      // Where fields end, up to the first stop.
      long ends = (delimiters | stops) & (stops ^ (stops - 1));
      int fields = passed + Long.bitCount(ends);
      long left = ends;
      for (; found < stride && wanted[found] < fields; found++) {
        for (; passed < wanted[found]; passed++, left &= left - 1) {
          fieldStart = base + window + Long.numberOfTrailingZeros(left) + 1;
        }
        froms[slot + found] = fieldStart;
        tos[slot + found] = base + window + Long.numberOfTrailingZeros(left);
      }
      if (stops != 0) {
        int end = base + window + Long.numberOfTrailingZeros(stops);
        run.plain[run.count + index] = fields == row.width() && found == stride;
        return bytes[end] == '\n' || bytes[end] == '\r' ? end : -1;
      }
      passed = fields;
      fieldStart =
          ends == 0 ? fieldStart : base + window + Long.SIZE - Long.numberOfLeadingZeros(ends);
    }
  }

  /** Finds the wanted fields of the line at an offset in the stretch, and returns its end. */
  private int splitLine(byte[] bytes, int base, int start, int index, RowRun run) {
    boolean blanks = delimiter == ' ';
    int found = 0;
    int column = wanted[0];
    int fields = 0;
    int fieldStart = base + start;
    int quotes = 0;
    int odd = 0;
    for (int window = start; ; window += Punctuation.WINDOW) {
      long marks = punctuation.delimiters(window) | punctuation.stops(window);
      for (; marks != 0; marks &= marks - 1) {
        int at = base + window + Long.numberOfTrailingZeros(marks);
        int c = bytes[at];
        boolean last = c == '\n' || c == '\r';
        if (c == delimiter || last || (blanks && c == '\t')) {
          odd |= quotes;
          if ((!blanks || at > fieldStart) && fields++ == column) {
            froms[index * stride + found] = fieldStart;
            tos[index * stride + found] = at;
            column = wanted[++found];
          }
          fieldStart = at + 1;
        } else if (c == '"') {
          quotes ^= 1;
        } else if (c != '\t') {
          odd = 1;
        }
        if (last) {
          run.plain[run.count + index] = odd == 0 && fields == row.width() && column < 0;
          return at;
        }
      }
    }
  }

  private void checkRows(byte[] bytes, int first, int rows, RowRun run) {
    for (int i = 0, at = run.count; i < rows; i++, at++) {
      run.plain[at] =
          run.plain[at] && row.opensAsData(bytes, first + run.starts[at], first + run.ends[at]);
    }
    for (int i = 0, at = run.count; i < rows && keySlot >= 0; i++, at++) {
      if (run.plain[at]) {
        int from = froms[i * stride + keySlot];
        int to = tos[i * stride + keySlot];
        row.point(bytes, from, to);
        run.plain[at] = row.take(from, to) && row.holdsKey();
        takeKey(row, first, at, run);
      }
    }
  }

  private void readValues(byte[] bytes, int column, int rows, RowRun run) {
    Readings reader = readings[column];
    double[] values = run.values[column];
    boolean[] plain = run.plain;
    for (int at = run.count, end = at + rows, field = slots[column];
        at < end;
        at++, field += stride) {
      if (plain[at]) {
        values[at] = reader.plain(bytes, froms[field], tos[field]);
        plain[at] = !Double.isNaN(values[at]);
      }
    }
  }
}
