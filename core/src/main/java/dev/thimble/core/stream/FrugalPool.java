package dev.thimble.core.stream;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;
import java.nio.ByteBuffer;

/**
 * The frugal sampler's unused randomness: a 128-bit number z, uniform below a bound that depends on
 * the number of events alone. Event n cuts it into n slices of q cells.
 */
final class FrugalPool {
  /** What {@link #split} returns for an event that is not kept. */
  static final int IGNORED = -1;

  static final int BYTES = 2 * Long.BYTES;

  private long high;
  private long low;

  void clear() {
    set(0, 0, 0);
  }

  /** Sets z to a * b + c, for numbers that are not negative. */
  void set(long a, long b, long c) {
    long product = a * b;
    low = product + c;
    high = Math.multiplyHigh(a, b) + ((product & ~low) >>> 63);
  }

  /** Appends fresh bits, which multiplies the bound by 2^count. */
  void grow(BitSource bits, int count) {
    for (int left = count; left > 0; left -= 63) {
      int part = Math.min(left, 63);
      high = (high << part) | (low >>> (Long.SIZE - part));
      low = (low << part) | bits.nextBits(part);
    }
  }

  boolean isBelow(long a, long b) {
    long productHigh = Math.multiplyHigh(a, b);
    return high < productHigh || (high == productHigh && Long.compareUnsigned(low, a * b) < 0);
  }

  /** At most z + 1, and at least z, to within the rounding of doubles. */
  double approximate() {
    return toDouble(high, low);
  }

  /**
   * Decides event n. The first n - k slices ignore it and leave z as it is. Slice n - k + j evicts
   * the item of rank j, which is returned; z is then the cell within that slice.
   */
  int split(long q, long n, int k, BitSource bits) {
    while (true) {
      long keptLow = q * (n - k);
      long overLow = low - keptLow;
      long borrow = ((~low & keptLow) | (~(low ^ keptLow) & overLow)) >>> 63;
      long overHigh = high - Math.multiplyHigh(q, n - k) - borrow;
      if (overHigh < 0) {
        return IGNORED;
      }
      // The quotient is small, so a double is off by one at most, and q < 2^62 shows which way.
      long rank = (long) (toDouble(overHigh, overLow) / (double) q);
      long cell = overLow - rank * q;
      while (cell < 0) {
        cell += q;
        rank--;
      }
      while (cell >= q) {
        cell -= q;
        rank++;
      }
      if (rank < k) {
        high = 0;
        low = cell;
        return (int) rank;
      }
      // Rare: z lies in the slack above the n slices.
      set(Draws.uniform(bits, n), q, Draws.uniform(bits, q));
    }
  }

  /** After an eviction, takes back {@code value}, which is uniform below {@code bound}. */
  void takeBack(long value, long bound) {
    set(low, bound, value);
  }

  void save(ByteBuffer out) {
    out.putLong(high).putLong(low);
  }

  void restore(ByteBuffer in) {
    high = in.getLong();
    low = in.getLong();
    Sampler.requireSaved(high >= 0, "has a wrong pool");
  }

  private static double toDouble(long high, long low) {
    return (double) high * 0x1p64 + (double) (low >>> 1) * 2 + (double) (low & 1);
  }
}
