package dev.thimble.core.estimate;

/**
 * The registers of UltraLogLog, and the count that they make likeliest.
 *
 * <p>A key has rank k with chance 2^-k. A register is one byte: the greatest rank among its keys,
 * and below that two bits that say whether the next two lower ranks occurred. Rank 0 is no key's,
 * and always counts as having occurred, so that an empty register needs no special case.
 */
final class Registers {
  static final int MAX_RANK = 51;

  // The relative standard error times the root of the number of registers: 0.761, rounded up.
  private static final double SPREAD = 0.77;
  // The estimate's relative bias times the number of registers.
  private static final double BIAS = 0.48;

  private Registers() {}

  /** The rank of a hash. It uses the low bits, and leaves the high ones to choose the register. */
  static int rank(long hash) {
    return Long.numberOfTrailingZeros(hash | 1L << (MAX_RANK - 1)) + 1;
  }

  /** The register after a key of this rank. */
  static byte withRank(byte register, int rank) {
    return pack(unpack(register) | 4L << rank);
  }

  /** The register of the keys of both. */
  static byte union(byte first, byte second) {
    return pack(unpack(first) | unpack(second));
  }

  /** Whether any keys give this register. */
  static boolean isPossible(byte register) {
    return (register & 0xFF) >> 2 <= MAX_RANK
        && (unpack(register) & 3) == 0
        && union(register, (byte) 0) == register;
  }

  /** The count of keys in the first {@code count} registers, and its interval. */
  static Bounded estimate(byte[] registers, int count, double confidence) {
    int[] occurred = new int[MAX_RANK + 1];
    int atLeast = 0;
    // The chances of all the ranks that are known not to have occurred.
    double missing = 0;
    for (int i = 0; i < count; i++) {
      int top = (registers[i] & 0xFF) >> 2;
      missing += Math.scalb(1.0, -top);
      for (int rank = Math.max(1, top - 2); rank <= top; rank++) {
        if ((unpack(registers[i]) & 4L << rank) == 0) {
          missing += Math.scalb(1.0, -rank);
        } else {
          occurred[rank]++;
          atLeast++;
        }
      }
    }
    double estimate = atLeast == 0 ? 0 : count * likeliestLoad(occurred, missing);
    estimate = Math.max(atLeast, estimate / (1 + BIAS / count));
    double factor =
        StrictMath.exp(normalDeviate(Intervals.tail(confidence)) * SPREAD / Math.sqrt(count));
    return new Bounded(
        Math.rint(estimate),
        Math.max(atLeast, Math.floor(estimate / factor)),
        Math.ceil(estimate * factor));
  }

  /** The keys for each register at which the slope of the Poisson likelihood is zero. */
  private static double likeliestLoad(int[] occurred, double missing) {
    double low = 0x1p-16;
    double high = 0x1p56;
    for (int step = 0; step < 36; step++) {
      double load = Math.sqrt(low * high);
      double slope = -missing;
      for (int rank = 1; rank <= MAX_RANK; rank++) {
        if (occurred[rank] > 0) {
          double chance = Math.scalb(1.0, -rank);
          slope += occurred[rank] * chance / StrictMath.expm1(load * chance);
        }
      }
      low = slope > 0 ? load : low;
      high = slope > 0 ? high : load;
    }
    return low;
  }

  /** What a normal variable exceeds with this chance: Abramowitz and Stegun, 26.2.23. */
  private static double normalDeviate(double tail) {
    double t = Math.sqrt(-2 * StrictMath.log(tail));
    return t
        - (2.515517 + t * (0.802853 + t * 0.010328))
            / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
  }

  /** Bit k + 2 is set if rank k is known to have occurred. */
  private static long unpack(byte register) {
    return (4L | (register & 3)) << ((register & 0xFF) >> 2);
  }

  private static byte pack(long ranks) {
    int top = 61 - Long.numberOfLeadingZeros(ranks);
    return (byte) (top << 2 | ((int) (ranks >>> top) & 3));
  }
}
