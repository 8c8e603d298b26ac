package dev.thimble.core.subset;

import dev.thimble.core.bits.PackedArray;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;

/**
 * Jumps to each chosen position in turn, with O(m) draws and in integers alone.
 *
 * <p>With m wanted of N left, the first chosen is at offset s with chance m/N times the chance that
 * the other m - 1 miss the s before it. So in a block of L positions: with chance Lm/N name a
 * uniform offset, and keep it if the others miss what is before it. Otherwise the block is empty.
 */
record SkipPicker(long from, int size) implements Picker {
  @Override
  public int pick(BitSource bits, long[] into) {
    long next = 0;
    for (int wanted = size; wanted > 1; ) {
      long left = from - next;
      // A quarter to a half of the mean gap: few offsets are drawn in vain, few blocks are empty.
      int blockBits = Math.max(0, PackedArray.widthOf(left / wanted) - 2);
      long step = 1L << blockBits;
      if (Draws.bernoulli(bits, step * wanted, left)) {
        long offset = bits.nextBits(blockBits);
        if (allMiss(bits, wanted - 1, offset, left - 1)) {
          into[size - wanted--] = next + offset;
          step = offset + 1;
        }
      }
      next += step;
    }
    into[size - 1] = next + Draws.uniform(bits, from - next);
    return size;
  }

  @Override
  public long stateBits() {
    return Long.SIZE + Integer.SIZE;
  }

  /**
   * Is true with the chance that {@code chosen} of {@code total} positions miss {@code marked}
   * given ones. Needs chosen * marked at most total.
   *
   * <p>By inclusion and exclusion that is 1 - a1 + a2 - ..., where each term is the last one times
   * a fraction. Toss a coin for each fraction until one fails: k or more succeed with chance ak, so
   * an even number succeed with the chance wanted.
   */
  static boolean allMiss(BitSource bits, long chosen, long marked, long total) {
    int k = 0;
    while (k < chosen
        && k < marked
        && Draws.bernoulli(bits, (chosen - k) * (marked - k), total - k)
        && Draws.bernoulli(bits, 1, k + 1L)) {
      k++;
    }
    return k % 2 == 0;
  }
}
