package dev.thimble.core.estimate;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Census} at one moment, with its bins in order. The bounds of its answers are certain.
 * Immutable.
 */
public final class Histogram {
  private static final double KOLMOGOROV_99 = 1.63;
  // Leaves the sign alone, so two bins always suffice.
  private static final int MAX_SHIFT = Long.SIZE - 1;
  private static final int BIN_BYTES = 2 * Double.BYTES + Long.BYTES;

  private final int maxBins;
  private final int shift;
  private final double[] least;
  private final double[] greatest;
  private final long[] counts;
  private final long count;

  Histogram(int maxBins, int shift, double[] least, double[] greatest, long[] counts, long count) {
    this.maxBins = maxBins;
    this.shift = shift;
    this.least = least;
    this.greatest = greatest;
    this.counts = counts;
    this.count = count;
  }

  /**
   * Rebuilds a published census, from copies of the arrays.
   *
   * @throws IllegalArgumentException if it cannot be true; the message says why
   */
  public static Histogram of(
      int maxBins, int shift, double[] least, double[] greatest, long[] counts) {
    Census.requireBins(maxBins);
    if (shift < 0 || shift > MAX_SHIFT) {
      throw new IllegalArgumentException(
          "the shift of a census is from 0 to " + MAX_SHIFT + ", not " + shift);
    }
    if (least.length != counts.length || greatest.length != counts.length) {
      throw new IllegalArgumentException("each bin needs a least value, a greatest and a count");
    }
    requireFit(counts.length, maxBins);
    if (counts.length == 0 && shift > 0) {
      throw new IllegalArgumentException("a census with no bins has a shift of 0, not " + shift);
    }
    long total = 0;
    for (long inBin : counts) {
      total += Math.max(0, inBin);
      if (total < 0) {
        throw new IllegalArgumentException("the counts of the census add up to 2^63 or more");
      }
    }
    Histogram histogram =
        new Histogram(maxBins, shift, tidy(least), tidy(greatest), counts.clone(), total);
    for (int bin = 0; bin < counts.length; bin++) {
      String fault = histogram.fault(bin);
      if (fault != null) {
        throw new IllegalArgumentException("bin " + (bin + 1) + " of the census " + fault);
      }
    }
    return histogram;
  }

  /** The most bins that the census could use. */
  public int maxBins() {
    return maxBins;
  }

  /** How many low bits of a double its bin ignores; at 0 every answer is exact. */
  public int shift() {
    return shift;
  }

  /** Bins in use. They are numbered from 0, in the order of their values. */
  public int bins() {
    return counts.length;
  }

  /** Values counted in all bins. */
  public long count() {
    return count;
  }

  /** Values counted in one bin. */
  public long count(int bin) {
    return counts[bin];
  }

  /** The least value counted in a bin. */
  public double least(int bin) {
    return least[bin];
  }

  /** The greatest value counted in a bin. */
  public double greatest(int bin) {
    return greatest[bin];
  }

  /** Exactly the census of both streams together, in the smaller of the two numbers of bins. */
  public Histogram merge(Histogram other) {
    Census both = new Census(Math.min(maxBins, other.maxBins));
    both.merge(this);
    both.merge(other);
    return both.snapshot();
  }

  /**
   * The first value with at least {@code q} of all values at or below it, in certain bounds.
   *
   * @param sortedSample a uniform sample of the values, or none; it only sharpens the estimate
   * @throws IllegalStateException if nothing was counted
   */
  public Bounded quantile(double q, double[] sortedSample) {
    requireValues();
    long rank = Quantiles.rank(q, count);
    int bin = 0;
    while (rank > counts[bin]) {
      rank -= counts[bin++];
    }
    double low = least[bin];
    double high = greatest[bin];
    if (rank == 1 || rank == counts[bin]) {
      double end = rank == 1 ? low : high;
      return new Bounded(end, end, end);
    }
    int first = countBelow(sortedSample, low);
    int inside = countBelow(sortedSample, Math.nextUp(high)) - first;
    int known = showsClumps(bin, sortedSample, first, inside) ? inside : 0;
    // Goes along the line through the bin's least value, the known ones and its greatest.
    double place = (rank - 1.0) / (counts[bin] - 1.0) * (known + 1);
    int step = Math.min((int) place, known);
    double from = step == 0 ? low : sortedSample[first + step - 1];
    double to = step == known ? high : sortedSample[first + step];
    return new Bounded(Math.min(high, from + (to - from) * (place - step)), low, high);
  }

  /**
   * The share of values from {@code from} to {@code to}, both included, in certain bounds. It is
   * exact unless an end falls inside a bin.
   *
   * @throws IllegalStateException if nothing was counted
   */
  public Fraction share(double from, double to) {
    if (!(from <= to)) {
      throw new IllegalArgumentException("there are no values from " + from + " to " + to);
    }
    requireValues();
    long surely = 0;
    long perhaps = 0;
    double likely = 0;
    for (int bin = 0; bin < counts.length; bin++) {
      if (from <= least[bin] && greatest[bin] <= to) {
        surely += counts[bin];
      } else if (from <= greatest[bin] && least[bin] <= to) {
        // The ends of a bin are values that were counted; those between them are unknown.
        surely += from <= least[bin] || greatest[bin] <= to ? 1 : 0;
        perhaps += counts[bin] - 2;
        double overlap = Math.min(to, greatest[bin]) - Math.max(from, least[bin]);
        likely += overlap / (greatest[bin] - least[bin]) * (counts[bin] - 2.0);
      }
    }
    double low = (double) surely / count;
    double high = (double) (surely + perhaps) / count;
    return new Fraction(Math.min(high, low + likely / count), low, high);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Histogram that
        && maxBins == that.maxBins
        && shift == that.shift
        && Arrays.equals(least, that.least)
        && Arrays.equals(greatest, that.greatest)
        && Arrays.equals(counts, that.counts);
  }

  @Override
  public int hashCode() {
    return Objects.hash(maxBins, shift, Arrays.hashCode(least), Arrays.hashCode(counts));
  }

  @Override
  public String toString() {
    return count + " values in " + bins() + " of " + maxBins + " bins, at shift " + shift;
  }

  // Whether a bin's sampled values are further from an even spread than chance explains. If not,
  // following them would only add their noise.
  private boolean showsClumps(int bin, double[] sorted, int first, int inside) {
    double distance = 0;
    for (int i = 0; i < inside; i++) {
      double even = (sorted[first + i] - least[bin]) / (greatest[bin] - least[bin]);
      distance = Math.max(distance, Math.max(even * inside - i, i + 1 - even * inside));
    }
    double unsampled = Math.max(0, 1 - (double) inside / counts[bin]);
    return distance > KOLMOGOROV_99 * Math.sqrt(inside * unsampled);
  }

  static int savedBytes(int bins) {
    return 2 * Integer.BYTES + 1 + bins * BIN_BYTES;
  }

  void save(ByteBuffer out) {
    out.putInt(maxBins).put((byte) shift).putInt(counts.length);
    for (int bin = 0; bin < counts.length; bin++) {
      out.putDouble(least[bin]).putDouble(greatest[bin]).putLong(counts[bin]);
    }
  }

  static Histogram read(ByteBuffer in) {
    int maxBins = in.getInt();
    int shift = in.get();
    int bins = in.getInt();
    requireFit(bins, maxBins);
    if (bins > in.remaining() / BIN_BYTES) {
      throw new BufferUnderflowException();
    }
    double[] least = new double[bins];
    double[] greatest = new double[bins];
    long[] counts = new long[bins];
    for (int bin = 0; bin < bins; bin++) {
      least[bin] = in.getDouble();
      greatest[bin] = in.getDouble();
      counts[bin] = in.getLong();
    }
    return of(maxBins, shift, least, greatest, counts);
  }

  private @Nullable String fault(int bin) {
    double low = least[bin];
    double high = greatest[bin];
    if (!Double.isFinite(low) || !Double.isFinite(high)) {
      return "holds a value that is not finite";
    } else if (counts[bin] <= 0) {
      return "has a count of " + counts[bin] + ", which is not positive";
    } else if (low > high) {
      return "has its least value, " + low + ", above its greatest, " + high;
    } else if (low < high && counts[bin] == 1) {
      return "counts one value, which cannot be both " + low + " and " + high;
    } else if (bin > 0 && low <= greatest[bin - 1]) {
      return "is out of order: it starts at "
          + low
          + ", and the one before ends at "
          + greatest[bin - 1];
    } else if (!shareBin(low, high)) {
      return "goes from " + low + " to " + high + ", which no bin does at shift " + shift;
    } else if (bin > 0 && shareBin(greatest[bin - 1], low)) {
      return "and the one before are the same bin at shift " + shift;
    }
    return null;
  }

  private boolean shareBin(double a, double b) {
    return Census.bitsOf(a) >> shift == Census.bitsOf(b) >> shift;
  }

  private void requireValues() {
    if (count == 0) {
      throw new IllegalStateException("an empty census has no answers");
    }
  }

  private static void requireFit(int bins, int maxBins) {
    if (bins < 0 || bins > maxBins) {
      throw new IllegalArgumentException(
          "the census has too many bins: "
              + Integer.toUnsignedString(bins)
              + ", of at most "
              + maxBins);
    }
  }

  /** A copy without -0.0. */
  private static double[] tidy(double[] values) {
    double[] copy = new double[values.length];
    for (int i = 0; i < copy.length; i++) {
      copy[i] = values[i] + 0.0;
    }
    return copy;
  }

  private static int countBelow(double[] sorted, double limit) {
    int low = 0;
    for (int high = sorted.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (sorted[middle] < limit) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
