package dev.thimble.core.subset;

import dev.thimble.core.bits.PackedArray;
import java.util.Arrays;

/** A hash set of positions with linear probing, never more than half full. */
final class PositionSet {
  private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

  // A position is stored plus one, so that zero marks a free slot.
  private final long[] keys;
  private final int shift;

  PositionSet(int capacity) {
    int width = PackedArray.widthOf(2L * Math.max(1, capacity) - 1);
    keys = new long[1 << width];
    shift = Long.SIZE - width;
  }

  int slots() {
    return keys.length;
  }

  /** The slot that holds the position, or else the free one that it would take. */
  int slotOf(long position) {
    int slot = (int) (position * GOLDEN_RATIO >>> shift);
    while (keys[slot] != 0 && keys[slot] != position + 1) {
      slot = (slot + 1) & (keys.length - 1);
    }
    return slot;
  }

  boolean isFree(int slot) {
    return keys[slot] == 0;
  }

  void put(int slot, long position) {
    keys[slot] = position + 1;
  }

  void clear() {
    Arrays.fill(keys, 0);
  }

  long stateBits() {
    return (long) keys.length * Long.SIZE + Integer.SIZE;
  }
}
