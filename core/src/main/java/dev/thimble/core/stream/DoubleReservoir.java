package dev.thimble.core.stream;

import dev.thimble.core.estimate.Fraction;
import dev.thimble.core.estimate.Quantiles;
import dev.thimble.core.random.BitSource;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.DoublePredicate;
import java.util.stream.Collector;

/**
 * An exactly uniform sample of a stream of doubles. NaN counts as a value above all others.
 * Offering never allocates. Not thread-safe.
 */
public final class DoubleReservoir extends Reservoir {
  /** Keeps {@code size} values by the {@code frugal} sampler, which draws the fewest bits. */
  public DoubleReservoir(int size, BitSource bits) {
    this(SamplerKind.FRUGAL, size, bits);
  }

  DoubleReservoir(SamplerKind kind, int size, BitSource bits) {
    super(kind, size, bits);
  }

  /** Keeps {@code size} values by the {@code fast} sampler, which spends bits to save time. */
  public static DoubleReservoir fast(int size, BitSource bits) {
    return new DoubleReservoir(SamplerKind.FAST, size, bits);
  }

  /** Samples a stream, parallel or not. Nothing else may use {@code bits} meanwhile. */
  public static Collector<Double, ?, DoubleReservoir> collector(int size, BitSource bits) {
    return Collecting.into(
        bits,
        own -> new DoubleReservoir(size, own),
        DoubleReservoir::offer,
        DoubleReservoir::merge);
  }

  /**
   * Reads what {@link #toBytes} wrote. The result can be asked, merged and offered more.
   *
   * @throws IllegalArgumentException if the bytes are cut, damaged or something else
   */
  public static DoubleReservoir fromBytes(byte[] bytes, BitSource bits) {
    return Portable.DOUBLE_RESERVOIR.read(bytes, in -> read(in, bits, DoubleReservoir::new));
  }

  /** Bytes with a version and a checksum, and without unused randomness: fit to publish. */
  public byte[] toBytes() {
    return Portable.DOUBLE_RESERVOIR.write(savedBytes(), this::write);
  }

  /**
   * Becomes a uniform sample of both streams, which must have drawn independent bits: one seed
   * keeps the same positions of both. {@code other} is unchanged. Allocates.
   *
   * @throws IllegalArgumentException if {@code other} is smaller and has left a value out
   */
  public void merge(DoubleReservoir other) {
    mergeWords(other);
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
    return quantiles(q)[0];
  }

  /** Each {@link #quantile} in the order asked, from one sort. */
  public double[] quantiles(double... qs) {
    double[] values = sample();
    return Arrays.stream(qs).map(q -> values[Quantiles.index(q, values.length)]).toArray();
  }

  /** The share of all offered values that pass {@code test}, in its exact interval. */
  public Fraction fraction(DoublePredicate test, double confidence) {
    return fractionOfWords(word -> test.test(Double.longBitsToDouble(word)), confidence);
  }
}
