package dev.thimble.agent.format.text;

import dev.thimble.agent.format.io.ByteInput;
import dev.thimble.agent.format.io.Bytes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeSet;

/**
 * The fast path of delimited text: parses a run of buffered lines in one tight loop.
 *
 * <p>A row is plain if it has the usual number of fields, a number in the value's column, no
 * delimiter inside quotes, and a line end. Any other is left to the general path, which would give
 * the same for plain rows. It never waits for input.
 */
final class PlainRows {
  private static final int RUN = Punctuation.STRETCH / 4;

  private final Lines lines;
  private final ByteInput in;
  private final DelimitedRow row;
  private final Readings[] readings;
  // The columns that are wanted, in order and then -1, and the place of each value and of the key.
  private final int[] wanted;
  private final int[] slots;
  private final int keySlot;
  private final int stride;
  private final Punctuation punctuation;
  private final int delimiter;
  // Offsets from the run's first byte, which stands at origin in the stream.
  private final int[] starts = new int[RUN + 1];
  private final int[] ends = new int[RUN];
  private final boolean[] plain = new boolean[RUN];
  // Offsets too, of each row's wanted fields.
  private final int[] froms;
  private final int[] tos;
  private final double[] values;
  private long origin;
  private int count;
  private int taken;
  private int located;
  // The count, or 0 while the general path has the lines.
  private int ready;

  PlainRows(Lines lines, DelimitedRow row, char delimiter, Readings[] readings, int key) {
    this.lines = lines;
    this.row = row;
    this.readings = readings;
    this.delimiter = delimiter == Lines.NO_DELIMITER ? Integer.MIN_VALUE : delimiter;
    in = lines.in;
    punctuation = new Punctuation(delimiter);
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
    froms = new int[RUN * stride];
    tos = new int[RUN * stride];
    values = new double[RUN * readings.length];
  }

  /** Moves to the next row; or returns false, with the lines before a row that is not plain. */
  boolean next() {
    if (taken < ready || resume()) {
      if (plain[taken]) {
        taken++;
        return true;
      }
      locate();
      ready = 0;
      located = ++taken;
    }
    return false;
  }

  /** One of the values of the row last given. */
  double value(int index) {
    return values[index * RUN + taken - 1];
  }

  /** Points the row at the key of the row last given. */
  void findKey() {
    takeKey(in.bytes(), in.position() - starts[located], taken - 1);
  }

  private boolean takeKey(byte[] bytes, int base, int index) {
    int from = base + froms[index * stride + keySlot];
    int to = base + tos[index * stride + keySlot];
    row.point(bytes, from, to);
    return row.take(from, to) && row.holdsKey();
  }

  /** Whether the row last given starts with the same date as a plain row just before it. */
  boolean repeatsDate() {
    if (taken < 2 || !plain[taken - 2]) {
      return false;
    }
    byte[] bytes = in.bytes();
    int base = in.position() - starts[located];
    int start = base + starts[taken - 1];
    int before = base + starts[taken - 2];
    // Twelve bytes hold a date of ten, with its quote.
    return Bytes.isDigit(bytes[start + (bytes[start] == '"' ? 1 : 0)])
        && Bytes.word(bytes, start) == Bytes.word(bytes, before)
        && Bytes.word(bytes, start + 4) == Bytes.word(bytes, before + 4);
  }

  /** Moves the lines to the row last given. Most rows are never looked at again. */
  void locate() {
    if (located < taken) {
      int base = in.position() - starts[located];
      int last = taken - 1;
      lines.accept(taken - located, base + starts[last], base + ends[last], base + starts[taken]);
      located = taken;
    }
  }

  /** Passes the lines that the general path took, or starts a new run. */
  private boolean resume() {
    locate();
    long offset = in.offset() - origin;
    while (taken < count && starts[taken] < offset) {
      taken++;
    }
    if (taken == count) {
      origin = in.offset();
      offset = 0;
      taken = 0;
      count = lines.atLineStart() ? parseRun(in.bytes(), in.position(), wholeLines()) : 0;
    }
    located = taken;
    ready = starts[taken] == offset ? count : 0;
    return taken < ready;
  }

  /** The length of the buffered lines that fit a stretch. A last CR may yet be half a CRLF. */
  private int wholeLines() {
    byte[] bytes = in.bytes();
    int length = Math.min(in.buffered(), Punctuation.STRETCH);
    for (int at = in.position() + length - 1; length > 0; at--, length--) {
      if (bytes[at] == '\n' || (bytes[at] == '\r' && bytes[at + 1] > '\n')) {
        break;
      }
    }
    return length;
  }

  private int parseRun(byte[] bytes, int base, int length) {
    punctuation.index(bytes, base, length);
    int split = 0;
    for (int start = 0; start < length && split < RUN; split++) {
      start = splitLine(bytes, base, start, split);
      starts[split + 1] = start;
    }
    readValues(bytes, base, split);
    return split;
  }

  /** Finds the end and the value's field of the line at an offset, and returns the next offset. */
  private int splitLine(byte[] bytes, int base, int start, int index) {
    boolean blanks = delimiter == ' ';
    int found = 0;
    int column = wanted[0];
    int fields = 0;
    int fieldStart = base + start;
    int quotes = 0;
    int odd = 0;
    for (int window = start; ; window += Punctuation.WINDOW) {
      for (long marks = punctuation.from(window); marks != 0; marks &= marks - 1) {
        int at = base + window + Long.numberOfTrailingZeros(marks);
        int c = bytes[at];
        boolean last = c == '\n' || c == '\r';
        if (c == delimiter || last || (blanks && c == '\t')) {
          odd |= quotes;
          if ((!blanks || at > fieldStart) && fields++ == column) {
            froms[index * stride + found] = fieldStart - base;
            tos[index * stride + found] = at - base;
            column = wanted[++found];
          }
          fieldStart = at + 1;
        } else if (c == '"') {
          quotes ^= 1;
        } else if (c != '\t') {
          odd = 1;
        }
        if (last) {
          plain[index] = odd == 0 && fields == row.width() && column < 0;
          ends[index] = at - base;
          return at - base + (c == '\r' && bytes[at + 1] == '\n' ? 2 : 1);
        }
      }
    }
  }

  private void readValues(byte[] bytes, int base, int split) {
    for (int i = 0; i < split; i++) {
      plain[i] =
          plain[i]
              && row.opensAsData(bytes, base + starts[i], base + ends[i])
              && (keySlot < 0 || takeKey(bytes, base, i));
    }
    for (int column = 0; column < readings.length; column++) {
      Readings reader = readings[column];
      for (int i = 0, field = slots[column]; i < split; i++, field += stride) {
        if (plain[i]) {
          double value = reader.plain(bytes, base + froms[field], base + tos[field]);
          values[column * RUN + i] = value;
          plain[i] = !Double.isNaN(value);
        }
      }
    }
  }
}
