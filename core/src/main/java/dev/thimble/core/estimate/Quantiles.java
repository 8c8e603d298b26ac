package dev.thimble.core.estimate;

/** Finds quantile q in a sorted sample: the first item with at least q of it at or below. */
public final class Quantiles {
  private static final double LN_2 = StrictMath.log(2);

  private Quantiles() {}

  /** The index of quantile {@code q} among {@code size} sorted items that count alike. */
  public static int index(double q, int size) {
    return (int) rank(q, size) - 1;
  }

  /** The index of quantile {@code q} among sorted items that count as {@code weights}. */
  public static int index(double q, double[] weights) {
    requireAnswer(q, weights.length);
    double total = 0;
    for (double weight : weights) {
      total += weight;
    }
    int index = 0;
    for (double sum = weights[0]; sum / total < q && index + 1 < weights.length; ) {
      sum += weights[++index];
    }
    return index;
  }

  /**
   * What each item of a weighted subset counts as: w / (1 - exp(-w t)), its weight over its chance
   * to be kept, where t is the smallest key left out. All are scaled alike, so that none overflows.
   *
   * @param logThreshold ln t, or positive infinity if no event was left out
   */
  public static double[] adjustedWeights(double[] weights, double logThreshold) {
    double largest = 0;
    for (double weight : weights) {
      largest = Math.max(largest, weight);
    }
    // No item counts as less than 1/t. A power of two as the scale keeps whole weights exact.
    int scale = (int) Math.max(Math.getExponent(largest), -logThreshold / LN_2);
    double[] adjusted = new double[weights.length];
    for (int i = 0; i < weights.length; i++) {
      double rate = StrictMath.exp(StrictMath.log(weights[i]) + logThreshold);
      adjusted[i] =
          rate < 0x1p-53
              ? StrictMath.exp(-logThreshold - scale * LN_2)
              : Math.scalb(weights[i], -scale) / -StrictMath.expm1(-rate);
    }
    return adjusted;
  }

  /** The place of quantile {@code q} among {@code size} sorted values, from 1. */
  static long rank(double q, long size) {
    requireAnswer(q, size);
    // The product may round up past a whole number, as 0.07 * 100 does.
    long rank = q == 1 ? size : Math.max(1, (long) Math.ceil(q * size) - 1);
    while ((double) rank / size < q) {
      rank++;
    }
    return Math.min(rank, size);
  }

  private static void requireAnswer(double q, long size) {
    if (!(q >= 0 && q <= 1)) {
      throw new IllegalArgumentException("a quantile must be from 0 to 1, not " + q);
    }
    if (size <= 0) {
      throw new IllegalStateException("an empty sample has no quantiles");
    }
  }
}
