package dev.thimble.core.table;

import dev.thimble.core.bits.PackedArray;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;
import java.math.BigInteger;

/**
 * Sums a run of packed weights, and draws from it by scanning.
 *
 * <p>A sum can pass 64 bits, so it is held as upper * 2^32 + lower.
 */
final class Runs {
  static final long LOWER_MASK = 0xFFFF_FFFFL;

  private Runs() {}

  static BigInteger join(long upper, long lower) {
    return BigInteger.valueOf(upper).shiftLeft(Integer.SIZE).add(BigInteger.valueOf(lower));
  }

  static long upperSum(PackedArray weights, int from, int to) {
    long upper = 0;
    long lower = 0;
    for (int i = from; i < to; i++) {
      long weight = weights.get(i);
      upper += weight >>> Integer.SIZE;
      lower += weight & LOWER_MASK;
    }
    return upper + (lower >>> Integer.SIZE);
  }

  static long lowerSum(PackedArray weights, int from, int to) {
    long sum = 0;
    for (int i = from; i < to; i++) {
      sum += weights.get(i);
    }
    return sum & LOWER_MASK;
  }

  /** Draws an item of the run that starts at {@code from} and has the given sum, not zero. */
  static int draw(BitSource bits, PackedArray weights, int from, long upperSum, long lowerSum) {
    long upper;
    long lower;
    if (upperSum <= Integer.MAX_VALUE) {
      upper = 0;
      lower = Draws.uniform(bits, upperSum << Integer.SIZE | lowerSum);
    } else {
      do {
        upper = Draws.uniform(bits, upperSum + 1);
        lower = bits.nextBits(Integer.SIZE);
      } while (upper == upperSum && lower >= lowerSum);
    }
    for (int item = from; ; item++) {
      lower -= weights.get(item);
      upper += lower >> Integer.SIZE;
      lower &= LOWER_MASK;
      if (upper < 0) {
        return item;
      }
    }
  }
}
