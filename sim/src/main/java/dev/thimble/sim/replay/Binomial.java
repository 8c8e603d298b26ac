package dev.thimble.sim.replay;

/** The tail of the binomial distribution. */
final class Binomial {
  private static final double NEGLIGIBLE = 1e-18;

  private Binomial() {}

  /** The chance of at most {@code successes} in {@code trials}, each with {@code chance}. */
  static double atMost(long successes, long trials, double chance) {
    // Terms are taken relative to the greatest, so none overflows and no factorial is needed.
    long mode = Math.min(trials, (long) ((double) (trials + 1) * chance));
    double odds = chance / (1 - chance);
    double tail = 0;
    double total = 0;
    double term = 1;
    for (long i = mode; i >= 0 && term >= Double.MIN_NORMAL; i--) {
      total += term;
      tail += i <= successes ? term : 0;
      term *= (double) i / (double) (trials - i + 1) / odds;
    }
    term = 1;
    for (long i = mode + 1; i <= trials && term > NEGLIGIBLE; i++) {
      term *= (double) (trials - i + 1) / (double) i * odds;
      total += term;
      tail += i <= successes ? term : 0;
    }
    return tail / total;
  }
}
