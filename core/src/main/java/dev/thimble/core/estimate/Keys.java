package dev.thimble.core.estimate;

/** Signed words that sort as doubles do. A bin is the keys that agree after a shift right. */
final class Keys {
  /** Leaves the sign alone, so two bins always suffice. */
  static final int MAX_SHIFT = Long.SIZE - 1;

  private Keys() {}

  /** Adding zero turns -0.0 into 0.0. */
  static long of(double value) {
    return flip(Double.doubleToRawLongBits(value + 0.0));
  }

  static double value(long key) {
    return Double.longBitsToDouble(flip(key));
  }

  private static long flip(long word) {
    return word ^ (word >> 63 >>> 1);
  }
}
