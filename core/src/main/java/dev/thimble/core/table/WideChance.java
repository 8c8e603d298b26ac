package dev.thimble.core.table;

import dev.thimble.core.random.BitSource;
import java.math.BigInteger;

/** A fraction below 1 whose terms may pass 64 bits. Each is upper * 2^32 + lower. */
record WideChance(long partUpper, long partLower, long wholeUpper, long wholeLower) {
  static final int STATE_BITS = 4 * Long.SIZE;

  static WideChance of(BigInteger part, BigInteger whole) {
    return new WideChance(
        part.shiftRight(Integer.SIZE).longValueExact(),
        part.longValue() & Runs.LOWER_MASK,
        whole.shiftRight(Integer.SIZE).longValueExact(),
        whole.longValue() & Runs.LOWER_MASK);
  }

  /** Is true with this chance, for 2 bits on average: long division, a digit for each bit. */
  boolean toss(BitSource bits) {
    long upper = partUpper;
    long lower = partLower;
    while ((upper | lower) != 0) {
      upper = 2 * upper + (lower >>> (Integer.SIZE - 1));
      lower = 2 * lower & Runs.LOWER_MASK;
      long upperLeft = upper - wholeUpper + ((lower - wholeLower) >> 63);
      int digit = upperLeft >= 0 ? 1 : 0;
      if (bits.nextBit() != digit) {
        return digit == 1;
      }
      if (digit == 1) {
        upper = upperLeft;
        lower = (lower - wholeLower) & Runs.LOWER_MASK;
      }
    }
    return false;
  }
}
