package dev.thimble.sim.replay;

import java.util.Arrays;

/** Some values in order, with the range of true ranks that each has. */
final class TrueRanks {
  private final long[] keys;
  private final double[] below;
  private final double[] upTo;
  private int placed;

  /** For these {@link RankKeys}, which it sorts. */
  TrueRanks(long[] keys) {
    Arrays.sort(keys);
    this.keys = keys;
    below = new double[keys.length];
    upTo = new double[keys.length];
  }

  /** Looks them up in the next block of true keys, which has the mass {@code before} it. */
  void place(LongFile.Cursor block, int count, double before) {
    int low = 0;
    for (; placed < keys.length && keys[placed] <= block.word(2 * count - 2); placed++) {
      for (int high = count - 1; low < high && block.word(2 * low) < keys[placed]; ) {
        int middle = (low + high) >>> 1;
        if (block.word(2 * middle) < keys[placed]) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      below[placed] = low == 0 ? before : block.real(2 * low - 1);
      upTo[placed] = block.word(2 * low) == keys[placed] ? block.real(2 * low + 1) : below[placed];
    }
  }

  /** The distance from q to the nearest true rank of one of the values. */
  double errorOf(double q, Number value, double mass) {
    return distance(q, Arrays.binarySearch(keys, RankKeys.keyOf(value)), mass);
  }

  /** The same for the value at an index. One that was never placed lies above every true value. */
  double distance(double q, int index, double mass) {
    if (index >= placed) {
      return 1 - q;
    }
    return Math.max(0, Math.max(below[index] / mass - q, q - upTo[index] / mass));
  }
}
