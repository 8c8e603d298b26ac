package dev.thimble.core.stream;

import dev.thimble.core.estimate.Fraction;
import dev.thimble.core.estimate.Quantiles;
import dev.thimble.core.random.BitSource;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.LongPredicate;

/** An exactly uniform sample of a stream of longs. Offering never allocates. Not thread-safe. */
public final class LongReservoir extends Reservoir {
  /** Keeps {@code size} values, drawing from {@code bits}. */
  public LongReservoir(int size, BitSource bits) {
    super(size, bits);
  }

  /** Offers one value. */
  public void offer(long value) {
    if (!sampler.skipIfIgnored()) {
      offerWord(value);
    }
  }

  /** Offers every value, reading only those it keeps. */
  public void offer(long[] values) {
    offer(values, 0, values.length);
  }

  /** Offers {@code length} values from {@code offset}, with the same result as one by one. */
  public void offer(long[] values, int offset, int length) {
    int end = Objects.checkFromIndexSize(offset, length, values.length) + length;
    for (int i = skipFrom(offset, end); i < end; i = skipFrom(i + 1, end)) {
      offerWord(values[i]);
    }
  }

  /** A sorted copy of the sample. */
  public long[] sample() {
    long[] values = words();
    Arrays.sort(values);
    return values;
  }

  /** The smallest sampled value with at least {@code q} of the sample at or below it. */
  public long quantile(double q) {
    long[] values = sample();
    return values[Quantiles.index(q, values.length)];
  }

  /** The share of all offered values that pass {@code test}. */
  public Fraction fraction(LongPredicate test, double confidence) {
    long[] values = words();
    return Fraction.of(
        Arrays.stream(values).filter(test).count(), values.length, rankError(confidence));
  }
}
