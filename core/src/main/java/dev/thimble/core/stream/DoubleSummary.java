package dev.thimble.core.stream;

import dev.thimble.core.codec.SummarySnapshot;
import dev.thimble.core.estimate.Bounded;
import dev.thimble.core.estimate.Census;
import dev.thimble.core.estimate.Fraction;
import dev.thimble.core.estimate.Histogram;
import dev.thimble.core.estimate.Moments;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SystemBits;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.stream.Collector;

/**
 * A uniform sample, a {@link Census} and {@link Moments} of one stream of finite doubles.
 *
 * <p>The count and the extremes are exact, and sums are right to rounding. Quantiles and shares of
 * a range have certain bounds. Any other share comes from the sample, with a confidence. Without
 * values, the count and the sum are 0, and every other number that is asked for is NaN.
 *
 * <p>Offering never allocates; a question copies what it needs. Not thread-safe; {@link
 * DoubleRecorder} is.
 */
public final class DoubleSummary implements StreamSummary {
  private static final Bounded NO_QUANTILE = new Bounded(Double.NaN, Double.NaN, Double.NaN);
  private static final Fraction NO_SHARE = new Fraction(Double.NaN, Double.NaN, Double.NaN);

  private final DoubleReservoir reservoir;
  private final Census census;
  private final Moments moments = new Moments();

  /** Keeps {@code size} values and {@link Census#DEFAULT_BINS} bins, with {@link SystemBits}. */
  public DoubleSummary(int size) {
    this(size, new SystemBits());
  }

  /** Keeps {@code size} values and {@link Census#DEFAULT_BINS} bins. */
  public DoubleSummary(int size, BitSource bits) {
    this(size, Census.DEFAULT_BINS, bits);
  }

  /** Keeps {@code size} values and at most {@code bins} bins. */
  public DoubleSummary(int size, int bins, BitSource bits) {
    this(new DoubleReservoir(size, bits), new Census(bins));
  }

  private DoubleSummary(DoubleReservoir reservoir, Census census) {
    this.reservoir = reservoir;
    this.census = census;
  }

  /** One whose sampler spends bits to save time. */
  static DoubleSummary fast(int size, int bins, BitSource bits) {
    return new DoubleSummary(DoubleReservoir.fast(size, bits), new Census(bins));
  }

  /** Summarises a stream, parallel or not, with {@link SystemBits}. */
  public static Collector<Double, ?, DoubleSummary> collector(int size) {
    return collector(size, new SystemBits());
  }

  /** Summarises a stream, parallel or not. Nothing else may use {@code bits} meanwhile. */
  public static Collector<Double, ?, DoubleSummary> collector(int size, BitSource bits) {
    return collector(size, Census.DEFAULT_BINS, bits);
  }

  /** The same with at most {@code bins} bins. */
  public static Collector<Double, ?, DoubleSummary> collector(int size, int bins, BitSource bits) {
    return Collecting.into(
        bits,
        own -> new DoubleSummary(size, bins, own),
        DoubleSummary::offer,
        DoubleSummary::merge);
  }

  /** As {@link #fromBytes(byte[], BitSource)}, with {@link SystemBits}. */
  public static DoubleSummary fromBytes(byte[] bytes) {
    return fromBytes(bytes, new SystemBits());
  }

  /**
   * Reads what {@link #toBytes} of any release wrote, or the agent's snapshot of one result with a
   * uniform sample and a whole census. It can then be asked, merged and offered more.
   *
   * @throws IllegalArgumentException if the bytes are cut, damaged or something else
   */
  public static DoubleSummary fromBytes(byte[] bytes, BitSource bits) {
    if (SummarySnapshot.recognizes(bytes)) {
      try {
        return of(SummarySnapshot.fromBytes(bytes), bits);
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException(
            Portable.DOUBLE_SUMMARY.fault(String.valueOf(e.getMessage())), e);
      }
    }
    return Portable.DOUBLE_SUMMARY.read(
        bytes,
        in -> {
          DoubleReservoir sample = Reservoir.read(in, bits, DoubleReservoir::new);
          // A saved census starts with its number of bins.
          DoubleSummary summary = new DoubleSummary(sample, new Census(in.duplicate().getInt()));
          summary.restoreCounts(in);
          return summary;
        });
  }

  private static DoubleSummary of(SummarySnapshot stored, BitSource bits) {
    Histogram counts = stored.census();
    DoubleSummary summary = new DoubleSummary(stored.size(), counts.maxBins(), bits);
    summary.requireRoomFor(counts.count());
    summary.reservoir.adopt(stored.sample(), counts.count());
    summary.census.merge(counts);
    summary.moments.copyFrom(stored.moments());
    return summary;
  }

  /**
   * Offers one value.
   *
   * @throws IllegalArgumentException if it is not finite; nothing changes then
   */
  public void offer(double value) {
    census.add(value);
    moments.add(value);
    reservoir.offer(value);
  }

  /**
   * Offers a value {@code count} times, in far less time than one by one.
   *
   * @throws IllegalArgumentException if it is not finite, or the count is negative or takes the
   *     total past 2^62; nothing changes then
   */
  public void offer(double value, long count) {
    requireRoomFor(count);
    census.add(value, count);
    moments.add(value, count);
    reservoir.offerWord(Double.doubleToRawLongBits(value), count);
  }

  /** Offers the values in turn, up to any that is not finite. */
  public void offer(double[] values) {
    for (double value : values) {
      offer(value);
    }
  }

  /** Takes in another stream, as {@link DoubleReservoir#merge} and {@link Census#merge} do. */
  public void merge(DoubleSummary other) {
    reservoir.merge(other.reservoir);
    census.merge(other.census);
    moments.merge(other.moments);
  }

  /** The first value with at least {@code q} of all values at or below it, in certain bounds. */
  public Bounded quantile(double q) {
    return quantiles(q).get(0);
  }

  /** Each {@link #quantile} in the order asked, for the cost of one. */
  public List<Bounded> quantiles(double... qs) {
    Histogram histogram = census();
    double[] sorted = sample();
    return Arrays.stream(qs)
        .mapToObj(q -> seen() == 0 ? NO_QUANTILE : histogram.quantile(q, sorted))
        .toList();
  }

  /** The share of values from {@code from} to {@code to}, both included, in certain bounds. */
  public Fraction share(double from, double to) {
    return seen() == 0 ? NO_SHARE : census().share(from, to);
  }

  /**
   * The share of values that pass {@code test}. It is exact while the census holds each different
   * value, and otherwise comes from the sample and holds with {@code confidence}. The census does
   * not tell -0.0 from 0.0.
   */
  public Fraction fraction(DoublePredicate test, double confidence) {
    if (seen() == 0) {
      return NO_SHARE;
    }
    Fraction sampled = reservoir.fraction(test, confidence);
    if (census.shift() > 0) {
      return sampled;
    }
    Histogram histogram = census();
    long matches = 0;
    for (int bin = 0; bin < histogram.bins(); bin++) {
      matches += test.test(histogram.least(bin)) ? histogram.count(bin) : 0;
    }
    double share = (double) matches / seen();
    return new Fraction(share, share, share);
  }

  /** The least value. */
  public double min() {
    return quantile(0).low();
  }

  /** The greatest value. */
  public double max() {
    return quantile(1).high();
  }

  /** The sum; infinite if it overflows. */
  public double sum() {
    return moments.sum();
  }

  /** The mean. */
  public double mean() {
    return moments.mean();
  }

  /** The standard deviation, which divides by n. */
  public double stddev() {
    return moments.stddev();
  }

  /** A sorted copy of the sample. */
  public double[] sample() {
    return reservoir.sample();
  }

  /** A copy of the census. */
  public Histogram census() {
    return census.snapshot();
  }

  /**
   * A snapshot, which {@code thimble-sim merge} reads too. It has a version and a checksum, and no
   * unused randomness, so it is fit to publish.
   */
  public byte[] toBytes() {
    long[] sorted = Arrays.stream(sample()).mapToLong(Double::doubleToRawLongBits).toArray();
    return new SummarySnapshot(size(), sorted, census(), moments).toBytes();
  }

  /** The count, the range, the mean and the estimates of three quantiles. */
  @Override
  public String toString() {
    List<Bounded> usual = quantiles(0, 0.5, 0.9, 0.99, 1);
    return "DoubleSummary[seen="
        + seen()
        + ", min="
        + usual.get(0).low()
        + ", p50="
        + usual.get(1).estimate()
        + ", p90="
        + usual.get(2).estimate()
        + ", p99="
        + usual.get(3).estimate()
        + ", max="
        + usual.get(4).high()
        + ", mean="
        + mean()
        + "]";
  }

  @Override
  public int size() {
    return reservoir.size();
  }

  @Override
  public long seen() {
    return reservoir.seen();
  }

  @Override
  public void reset() {
    reservoir.reset();
    census.reset();
    moments.reset();
  }

  @Override
  public long stateBits() {
    return reservoir.stateBits() + census.stateBits() + moments.stateBits();
  }

  @Override
  public int savedBytes() {
    return reservoir.savedBytes() + census.savedBytes() + moments.savedBytes();
  }

  @Override
  public void save(ByteBuffer out) {
    reservoir.save(out);
    census.save(out);
    moments.save(out);
  }

  @Override
  public void restore(ByteBuffer in) {
    Rollback.restore(
        this,
        in,
        saved -> {
          reservoir.overwrite(saved);
          restoreCounts(saved);
        });
  }

  private void requireRoomFor(long count) {
    if (count < 0 || count > SamplerOptions.MAX_EVENTS - seen()) {
      throw new IllegalArgumentException(
          "cannot take " + count + " more values; the total is from 0 to 2^62");
    }
  }

  private void restoreCounts(ByteBuffer in) {
    census.restore(in);
    moments.restore(in);
    Portable.DOUBLE_SUMMARY.require(
        census.count() == seen() && moments.count() == seen(), "its counts disagree");
  }
}
