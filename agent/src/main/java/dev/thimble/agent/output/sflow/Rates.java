package dev.thimble.agent.output.sflow;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.subset.PickMethod;
import java.util.Arrays;

/** Says how many packets each sample stands for, in the whole numbers that sFlow has. */
final class Rates {
  private Rates() {}

  /**
   * Gives each of k samples n div k, and one more to a uniform subset of n mod k of them. The total
   * is n, and each one's mean is n / k, so every estimate stays unbiased.
   */
  static long[] share(long seen, int size, BitSource bits) {
    long[] rates = new long[size];
    if (size == 0) {
      return rates;
    }
    Arrays.fill(rates, seen / size);
    long[] lucky = new long[(int) (seen % size)];
    if (lucky.length > 0) {
      PickMethod.SEQUENTIAL.picker(size, lucky.length).pick(bits, lucky);
    }
    for (long item : lucky) {
      rates[(int) item]++;
    }
    return rates;
  }
}
