package dev.thimble.core.stream;

import dev.thimble.core.estimate.Fraction;
import dev.thimble.core.estimate.Quantiles;
import dev.thimble.core.random.BitSource;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.DoublePredicate;

/**
 * An exactly uniform sample of a stream of doubles. NaN counts as a value above all others.
 * Offering never allocates. Not thread-safe.
 */
public final class DoubleReservoir extends Reservoir {
  /** Keeps {@code size} values, drawing from {@code bits}. */
  public DoubleReservoir(int size, BitSource bits) {
    super(size, bits);
  }

  /** Offers one value. */
  public void offer(double value) {
    if (!sampler.skipIfIgnored()) {
      offerWord(Double.doubleToRawLongBits(value));
    }
  }

  /** Offers every value, reading only those it keeps. */
  public void offer(double[] values) {
    offer(values, 0, values.length);
  }

  /** Offers {@code length} values from {@code offset}, with the same result as one by one. */
  public void offer(double[] values, int offset, int length) {
    int end = Objects.checkFromIndexSize(offset, length, values.length) + length;
    for (int i = skipFrom(offset, end); i < end; i = skipFrom(i + 1, end)) {
      offerWord(Double.doubleToRawLongBits(values[i]));
    }
  }

  /** A sorted copy of the sample. */
  public double[] sample() {
    return Arrays.stream(words()).mapToDouble(Double::longBitsToDouble).sorted().toArray();
  }

  /** The smallest sampled value with at least {@code q} of the sample at or below it. */
  public double quantile(double q) {
    double[] values = sample();
    return values[Quantiles.index(q, values.length)];
  }

  /** The share of all offered values that pass {@code test}. */
  public Fraction fraction(DoublePredicate test, double confidence) {
    double[] values = sample();
    return Fraction.of(
        Arrays.stream(values).filter(test).count(), values.length, rankError(confidence));
  }
}
