package dev.thimble.core.random;

/** Exact draws that waste few bits. They keep no state and never allocate. */
public final class Draws {
  private Draws() {}

  /**
   * Draws from [0, bound), exactly uniformly, with under log2(bound) + 2 bits on average.
   *
   * <p>Lumbroso's Fast Dice Roller: a rejected value is uniform on what is left, so it is kept.
   */
  public static long uniform(BitSource bits, long bound) {
    if (bound <= 0) {
      throw new IllegalArgumentException("a bound must be positive, not " + bound);
    }
    int width = Long.SIZE - Long.numberOfLeadingZeros(bound - 1);
    long value = bits.nextBits(width);
    return value < bound ? value : recycle(bits, bound, value - bound, (1L << width) - bound);
  }

  /** Is true with chance exactly numerator/denominator, for 2 bits on average. */
  public static boolean bernoulli(BitSource bits, long numerator, long denominator) {
    if (denominator <= 0 || numerator < 0 || numerator > denominator) {
      throw new IllegalArgumentException(numerator + "/" + denominator + " is not a probability");
    }
    if (numerator == denominator) {
      return true;
    }
    // Compares a random binary fraction with the probability, digit by digit.
    for (long rest = numerator; rest != 0; ) {
      long gap = denominator - rest;
      int digit = rest >= gap ? 1 : 0;
      rest = digit == 1 ? rest - gap : 2 * rest;
      if (bits.nextBit() != digit) {
        return digit == 1;
      }
    }
    return false;
  }

  /** Draws one of 2^52 evenly spaced doubles strictly between 0 and 1, for 52 bits. */
  public static double unit(BitSource bits) {
    return (bits.nextBits(52) + 0.5) * 0x1p-52;
  }

  // Ranges stay below 2 * bound, so they fit an unsigned long.
  private static long recycle(BitSource bits, long bound, long leftValue, long leftRange) {
    long value = leftValue;
    long range = leftRange;
    while (true) {
      int shift = Long.numberOfLeadingZeros(range) - Long.numberOfLeadingZeros(bound);
      if (range << shift < bound) {
        shift++;
      }
      value = (value << shift) | bits.nextBits(shift);
      if (value >= 0 && value < bound) {
        return value;
      }
      value -= bound;
      range = (range << shift) - bound;
    }
  }
}
