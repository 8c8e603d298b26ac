package dev.thimble.core.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EstimateTest {
  @Test
  void sizesAndErrorsAgree() {
    assertThat(ErrorBounds.sizeFor(0.05, 0.99)).isEqualTo(1060);
    assertThat(ErrorBounds.rankError(1060, 0.99)).isLessThan(0.05);
    assertThat(ErrorBounds.rankError(1059, 0.99)).isGreaterThan(0.05);
    assertThat(ErrorBounds.rankError(2, 5000, 0.99)).isOne();
    assertThat(ErrorBounds.rankError(7, 7, 0.99)).isZero();
    assertThat(ErrorBounds.subsetBits(6, 2)).isCloseTo(Math.log(15) / Math.log(2), within(1e-12));
  }

  @Test
  void aQuantileIsTheFirstItemWithEnoughAtOrBelowIt() {
    for (int size = 1; size <= 300; size++) {
      double[] ones = new double[size];
      Arrays.fill(ones, 1);
      for (int percent = 0; percent <= 100; percent++) {
        int expected = Math.max(0, (percent * size + 99) / 100 - 1);
        assertThat(Quantiles.index(percent / 100.0, size)).isEqualTo(expected);
        assertThat(Quantiles.index(percent / 100.0, ones)).isEqualTo(expected);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"1", "1e-300", "1e300", "1e-320"})
  void weightsAreAdjustedAlikeAtEveryScale(double scale) {
    double[] weights = {scale, 3 * scale};
    double[] whole = Quantiles.adjustedWeights(weights, Double.POSITIVE_INFINITY);
    assertThat(whole[1] / whole[0]).isCloseTo(3, within(1e-9));
    double[] some = Quantiles.adjustedWeights(weights, -Math.log(scale));
    assertThat(some[1] / some[0]).isCloseTo(3 * Math.expm1(-1) / Math.expm1(-3), within(1e-9));
    double[] rare = Quantiles.adjustedWeights(weights, -Math.log(scale) - 60);
    assertThat(rare[1] / rare[0]).isCloseTo(1, within(1e-9));
  }

  /** Massart's proof is for independent draws, so this sums over every subset instead. */
  @ParameterizedTest
  @CsvSource({"20, 10", "1000, 10", "3600, 256", "2000, 1024", "20000, 64", "20000, 1024"})
  void theBoundHoldsWithoutReplacement(int n, int k) {
    for (double confidence : new double[] {0.5, 0.9, 0.99, 0.999}) {
      double error = ErrorBounds.rankError(k, n, confidence);
      // inside[s]: the chance of s kept among the i smallest, with every rank so far in bounds.
      double[] inside = new double[k + 1];
      inside[0] = 1;
      for (int i = 1; i <= n; i++) {
        for (int s = k; s >= 0; s--) {
          double passed = inside[s] * (1 - (double) (k - s) / (n - i + 1));
          double kept = s == 0 ? 0 : inside[s - 1] * (k - s + 1) / (n - i + 1);
          inside[s] = Math.abs((double) s / k - (double) i / n) <= error ? passed + kept : 0;
        }
      }
      assertThat(inside[k]).isBetween(confidence, 1 + 1e-9);
    }
  }
}
