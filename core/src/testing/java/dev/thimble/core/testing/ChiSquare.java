package dev.thimble.core.testing;

import java.util.Arrays;
import java.util.Map;
import org.apache.commons.math3.stat.inference.ChiSquareTest;

/** Pearson's test, at the one false-alarm rate that every statistical test here uses. */
public final class ChiSquare {
  /** The chance that a right sampler fails one test, for a seed chosen before the test ran. */
  public static final double FALSE_ALARM = 1e-6;

  private ChiSquare() {}

  /** The p-value of the counts, against probabilities in proportion to {@code weights}. */
  public static double pValue(long[] counts, double[] weights) {
    return new ChiSquareTest().chiSquareTest(weights, counts);
  }

  /** The p-value of the counts, against equal probabilities. */
  public static double pValueUniform(long[] counts) {
    double[] equal = new double[counts.length];
    Arrays.fill(equal, 1);
    return pValue(counts, equal);
  }

  /** The same for a tally of {@code outcomes} possible results; any further result gives 0. */
  public static double pValueUniform(Map<?, Long> tally, int outcomes) {
    long[] counts = tally.values().stream().mapToLong(Long::longValue).toArray();
    return counts.length > outcomes ? 0 : pValueUniform(Arrays.copyOf(counts, outcomes));
  }
}
