package dev.thimble.agent.format.text.bulk;

/** Consecutive lines that {@link RunParser} has split. Offsets count from the first one's start. */
final class RowRun {
  private static final int MAX_BYTES = 256 << 10;

  final int capacity;
  final int[] starts;
  final int[] ends;
  final boolean[] plain;

  // Of plain rows only.
  final double[][] values;
  final int[] keyFroms;
  final int[] keyTos;
  final short[] keyNumbers;

  // Where the first line stands in the stream.
  long origin;
  int count;

  /** Makes room for so many rows, or for fewer if they have many columns. */
  RowRun(int rows, int columns, boolean keyed) {
    int rowBytes =
        1
            + 2 * Integer.BYTES
            + columns * Double.BYTES
            + (keyed ? 2 * Integer.BYTES + Short.BYTES : 0);
    capacity = Math.min(rows, MAX_BYTES / rowBytes);
    starts = new int[capacity + 1];
    ends = new int[capacity];
    plain = new boolean[capacity];
    values = new double[columns][capacity];
    keyFroms = new int[keyed ? capacity : 0];
    keyTos = new int[keyed ? capacity : 0];
    keyNumbers = new short[keyed ? capacity : 0];
  }

  /** Whether a place in the stream lies within these lines. */
  boolean covers(long offset) {
    return offset >= origin && offset < origin + starts[count];
  }
}
