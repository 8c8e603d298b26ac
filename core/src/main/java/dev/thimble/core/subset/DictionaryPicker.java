package dev.thimble.core.subset;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;

/** Draws positions into a hash set until it holds m. Needs m at most n/2. */
final class DictionaryPicker implements Picker {
  private final long from;
  private final PositionSet seen;
  private final BucketSorter sorter;

  DictionaryPicker(long from, int size) {
    this.from = from;
    seen = new PositionSet(size);
    sorter = new BucketSorter(from, size);
  }

  @Override
  public int pick(BitSource bits, long[] into) {
    seen.clear();
    long[] picked = sorter.unsorted();
    for (int found = 0; found < picked.length; ) {
      long position = Draws.uniform(bits, from);
      int slot = seen.slotOf(position);
      if (seen.isFree(slot)) {
        seen.put(slot, position);
        picked[found++] = position;
      }
    }
    sorter.sortInto(into);
    return picked.length;
  }

  @Override
  public long stateBits() {
    return Long.SIZE + seen.stateBits() + sorter.stateBits();
  }
}
