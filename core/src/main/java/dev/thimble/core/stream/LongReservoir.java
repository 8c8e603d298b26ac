package dev.thimble.core.stream;

import dev.thimble.core.estimate.Fraction;
import dev.thimble.core.estimate.Quantiles;
import dev.thimble.core.random.BitSource;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.LongPredicate;
import java.util.stream.Collector;

/** An exactly uniform sample of a stream of longs. Offering never allocates. Not thread-safe. */
public final class LongReservoir extends Reservoir {
  /** Keeps {@code size} values by the {@code frugal} sampler, which draws the fewest bits. */
  public LongReservoir(int size, BitSource bits) {
    this(SamplerKind.FRUGAL, size, bits);
  }

  LongReservoir(SamplerKind kind, int size, BitSource bits) {
    super(kind, size, bits);
  }

  /** Keeps {@code size} values by the {@code fast} sampler, which spends bits to save time. */
  public static LongReservoir fast(int size, BitSource bits) {
    return new LongReservoir(SamplerKind.FAST, size, bits);
  }

  /** Samples a stream, parallel or not. Nothing else may use {@code bits} meanwhile. */
  public static Collector<Long, ?, LongReservoir> collector(int size, BitSource bits) {
    return Collecting.into(
        bits, own -> new LongReservoir(size, own), LongReservoir::offer, LongReservoir::merge);
  }

  /**
   * Reads what {@link #toBytes} wrote. The result can be asked, merged and offered more.
   *
   * @throws IllegalArgumentException if the bytes are cut, damaged or something else
   */
  public static LongReservoir fromBytes(byte[] bytes, BitSource bits) {
    return Portable.LONG_RESERVOIR.read(bytes, in -> read(in, bits, LongReservoir::new));
  }

  /** Bytes with a version and a checksum, and without unused randomness: fit to publish. */
  public byte[] toBytes() {
    return Portable.LONG_RESERVOIR.write(savedBytes(), this::write);
  }

  /**
   * Becomes a uniform sample of both streams, which must have drawn independent bits: one seed
   * keeps the same positions of both. {@code other} is unchanged. Allocates.
   *
   * @throws IllegalArgumentException if {@code other} is smaller and has left a value out
   */
  public void merge(LongReservoir other) {
    mergeWords(other);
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
    return quantiles(q)[0];
  }

  /** Each {@link #quantile} in the order asked, from one sort. */
  public long[] quantiles(double... qs) {
    long[] values = sample();
    return Arrays.stream(qs).mapToLong(q -> values[Quantiles.index(q, values.length)]).toArray();
  }

  /** The share of all offered values that pass {@code test}, in its exact interval. */
  public Fraction fraction(LongPredicate test, double confidence) {
    return fractionOfWords(test, confidence);
  }
}
