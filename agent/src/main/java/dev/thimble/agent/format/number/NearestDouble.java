package dev.thimble.agent.format.number;

import static dev.thimble.core.bits.Words.multiplyHighUnsigned;

import java.math.BigInteger;

/**
 * Rounds w times 10^q to the nearest double, ties to even, without allocating.
 *
 * <p>Clinger, "How to Read Floating Point Numbers Accurately"; Lemire, "Number Parsing at a
 * Gigabyte per Second"; Mushtak and Lemire, "Fast Number Parsing Without Fallback".
 */
final class NearestDouble {
  private static final int LEAST_POWER = -342;
  private static final int GREATEST_POWER = 308;
  private static final double[] EXACT_POWERS = {
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22
  };

  private NearestDouble() {}

  /** Takes {@code w} as unsigned. */
  static double of(long w, int q) {
    if (w >>> 53 == 0 && q >= -22 && q <= 22) {
      return q < 0 ? (double) w / EXACT_POWERS[-q] : (double) w * EXACT_POWERS[q];
    }
    if (w == 0 || q < LEAST_POWER) {
      return 0;
    }
    return q > GREATEST_POWER ? Double.POSITIVE_INFINITY : byWideProduct(w, q);
  }

  private static double byWideProduct(long w, int q) {
    int zeros = Long.numberOfLeadingZeros(w);
    long normal = w << zeros;
    int index = 2 * (q - LEAST_POWER);
    long high = multiplyHighUnsigned(normal, Fives.TABLE[index]);
    long low = normal * Fives.TABLE[index];
    if ((high & 0x1FF) == 0x1FF) {
      long more = multiplyHighUnsigned(normal, Fives.TABLE[index + 1]);
      low += more;
      high += Long.compareUnsigned(more, low) > 0 ? 1 : 0;
    }
    int top = (int) (high >>> 63);
    long mantissa = high >>> (top + 9);
    int exponent = ((217_706 * q) >> 16) + 63 + top - zeros + 1023;
    if (exponent <= 0) {
      mantissa = exponent <= -63 ? 0 : mantissa >>> (1 - exponent);
      return Double.longBitsToDouble((mantissa + 1) >>> 1);
    }
    boolean halfway = low >>> 1 == 0 && q >= -4 && q <= 23 && mantissa << (top + 9) == high;
    if (halfway && (mantissa & 3) == 1) {
      mantissa--;
    }
    // The hidden bit, and any carry out of the mantissa, add to the exponent.
    return exponent >= 0x7FF
        ? Double.POSITIVE_INFINITY
        : Double.longBitsToDouble(((long) (exponent - 1) << 52) + ((mantissa + 1) >>> 1));
  }

  /** The top 128 bits of each power of five, built when the first long number is met. */
  private static final class Fives {
    static final long[] TABLE = build();

    private static long[] build() {
      long[] table = new long[2 * (GREATEST_POWER - LEAST_POWER + 1)];
      for (int q = LEAST_POWER; q <= GREATEST_POWER; q++) {
        BigInteger power = BigInteger.valueOf(5).pow(Math.abs(q));
        if (q < 0) {
          int scale = q >= -27 ? power.bitLength() + 127 : 2 * power.bitLength() + 128;
          power = BigInteger.ONE.shiftLeft(scale).divide(power).add(BigInteger.ONE);
        }
        power = power.shiftLeft(128 - power.bitLength());
        table[2 * (q - LEAST_POWER)] = power.shiftRight(64).longValue();
        table[2 * (q - LEAST_POWER) + 1] = power.longValue();
      }
      return table;
    }
  }
}
