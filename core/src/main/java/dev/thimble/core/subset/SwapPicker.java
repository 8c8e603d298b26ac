package dev.thimble.core.subset;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;

/** The first m steps of a Fisher-Yates shuffle, on a map of the moved positions alone. */
final class SwapPicker implements Picker {
  private final long from;
  private final PositionSet moved;
  private final long[] movedHere;
  private final BucketSorter sorter;

  SwapPicker(long from, int size) {
    this.from = from;
    moved = new PositionSet(size);
    movedHere = new long[moved.slots()];
    sorter = new BucketSorter(from, size);
  }

  @Override
  public int pick(BitSource bits, long[] into) {
    moved.clear();
    long[] picked = sorter.unsorted();
    for (int step = 0; step < picked.length; step++) {
      long last = from - 1 - step;
      long place = Draws.uniform(bits, last + 1);
      int slot = moved.slotOf(place);
      picked[step] = standingAt(slot, place);
      movedHere[slot] = standingAt(moved.slotOf(last), last);
      moved.put(slot, place);
    }
    sorter.sortInto(into);
    return picked.length;
  }

  @Override
  public long stateBits() {
    return (movedHere.length + 1L) * Long.SIZE + moved.stateBits() + sorter.stateBits();
  }

  private long standingAt(int slot, long place) {
    return moved.isFree(slot) ? place : movedHere[slot];
  }
}
