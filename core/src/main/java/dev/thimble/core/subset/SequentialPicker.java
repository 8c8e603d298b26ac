package dev.thimble.core.subset;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;

/** Takes each position with chance (still wanted)/(still to come), for 2 bits a position. */
record SequentialPicker(long from, int size) implements Picker {
  @Override
  public int pick(BitSource bits, long[] into) {
    int found = 0;
    for (long position = 0; found < size; position++) {
      if (Draws.bernoulli(bits, size - found, from - position)) {
        into[found++] = position;
      }
    }
    return size;
  }

  @Override
  public long stateBits() {
    return Long.SIZE + Integer.SIZE;
  }
}
