package dev.thimble.core.table;

/**
 * Lower bounds on the size of a table, in bits.
 *
 * <p>From Bhattacharya, Issac, Jaiswal and Kumar, "Sampling in Space Restricted Settings".
 */
final class SpaceBounds {
  private static final double LN_2 = StrictMath.log(2);

  private SpaceBounds() {}

  static long exact(int items, int weightBits) {
    return (long) items * weightBits;
  }

  /** Theorem 3. Its first term passes nw when the error is below 2^-w, where exact is cheaper. */
  static long multiplicative(int items, int weightBits, double error) {
    double n = items;
    double byMantissa = n * log2(1 / error) - weightBits - log2(n) - n;
    double byExponent =
        n * log2(weightBits / (4 * (1 + 2 * error))) - weightBits / 2.0 * log2(Math.E * Math.E * n);
    long bound = (long) Math.max(0, Math.max(byMantissa, byExponent));
    return Math.min(bound, exact(items, weightBits));
  }

  /** Log2 of the ways to deal the cells to the items, C(cells + items - 1, items - 1). */
  static long grid(int items, long cells) {
    if (items == 1) {
      return 0;
    }
    double a = (double) cells;
    double b = items - 1;
    // Stirling's series, arranged so that no two large terms cancel.
    double nats =
        a * StrictMath.log1p(b / a)
            + b * StrictMath.log1p(a / b)
            + StrictMath.log((a + b) / (2 * Math.PI * a * b)) / 2
            + (1 / (a + b) - 1 / a - 1 / b) / 12;
    return Math.round(nats / LN_2);
  }

  static double log2(double value) {
    return StrictMath.log(value) / LN_2;
  }
}
