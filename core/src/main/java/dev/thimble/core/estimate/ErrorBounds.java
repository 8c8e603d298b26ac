package dev.thimble.core.estimate;

/**
 * How sample size, rank error and confidence relate, and what a sample costs at least.
 *
 * <p>The Dvoretzky-Kiefer-Wolfowitz inequality with Massart's constant: k items put every quantile
 * within rank e at once, except with chance 2 exp(-2 k e^2).
 */
public final class ErrorBounds {
  private ErrorBounds() {}

  /** The sample size that puts every quantile within rank {@code error}. */
  public static long sizeFor(double error, double confidence) {
    requireShare("the error", error);
    return (long) Math.ceil(halfLogOdds(confidence) / (error * error));
  }

  /** The rank error of {@code size} independent draws, at most 1. */
  public static double rankError(int size, double confidence) {
    return Math.min(1, Math.sqrt(halfLogOdds(confidence) / size));
  }

  /** The rank error of a uniform subset, which is 0 when it is the whole population. */
  public static double rankError(int size, long population, double confidence) {
    double error = rankError(size, confidence);
    return size >= population ? 0 : error;
  }

  /** The fewest random bits, on average, that can choose k of n uniformly: log2 C(n, k). */
  public static double subsetBits(long n, long k) {
    double nats = 0;
    for (long i = Math.min(k, n - k); i > 0; i--) {
      nats += StrictMath.log((double) (n - i + 1) / (double) i);
    }
    return nats / StrictMath.log(2);
  }

  private static double halfLogOdds(double confidence) {
    requireShare("the confidence", confidence);
    return StrictMath.log(2 / (1 - confidence)) / 2;
  }

  static void requireShare(String what, double value) {
    if (!(value > 0 && value < 1)) {
      throw new IllegalArgumentException(what + " must be between 0 and 1, not " + value);
    }
  }
}
