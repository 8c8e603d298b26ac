package dev.thimble.core.subset;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.FixedRange;

/**
 * Draws m positions, sorts them, and draws again for the duplicates. Needs m at most n/2.
 *
 * <p>Redrawing all m on a duplicate would take exponential time once m passes the root of n.
 */
final class SortPicker implements Picker {
  private final FixedRange positions;
  private final BucketSorter sorter;

  SortPicker(long from, int size) {
    positions = new FixedRange(from);
    sorter = new BucketSorter(from, size);
  }

  @Override
  public int pick(BitSource bits, long[] into) {
    long[] picked = sorter.unsorted();
    for (int distinct = 0; distinct < picked.length; ) {
      for (int missing = distinct; missing < picked.length; missing++) {
        picked[missing] = positions.draw(bits);
      }
      sorter.sortInto(into);
      distinct = copyDistinct(into, picked);
    }
    return picked.length;
  }

  @Override
  public long stateBits() {
    return FixedRange.STATE_BITS + sorter.stateBits();
  }

  private static int copyDistinct(long[] sorted, long[] into) {
    int distinct = 0;
    long previous = -1;
    for (int i = 0; i < into.length; i++) {
      if (sorted[i] != previous) {
        previous = sorted[i];
        into[distinct++] = previous;
      }
    }
    return distinct;
  }
}
