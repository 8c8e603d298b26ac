package dev.thimble.core.estimate;

import dev.thimble.core.bits.Resumable;
import java.nio.ByteBuffer;

/**
 * The count, sum, mean and variance of all values, right to rounding.
 *
 * <p>The sum is compensated. Deviations are taken from an origin that follows the mean, so that
 * 10^9 plus noise keeps its digits. Huge and tiny values are scaled by a power of two, so the mean
 * and the standard deviation are right even where the sum or the squares would leave the range of a
 * double. Allocates only in the constructor. Not thread-safe.
 */
public final class Moments implements Resumable {
  private static final double TINY = 0x1p-400;
  private static final double HUGE = 0x1p400;
  private static final double STEP = 0x1p600;
  private static final int RECENTER_MASK = 255;

  private long count;
  // Values up to the limit are multiplied by the scale; the sums below are of such products.
  private double limit = TINY;
  private double scale = STEP;
  private double total;
  private double lost;
  private double origin;
  private double deviations;
  private double squares;
  private boolean sumKnown = true;

  /** Starts with no values. */
  public Moments() {}

  /**
   * Rebuilds published numbers, so that they can be merged.
   *
   * @param sum not finite if it is unknown or overflowed; every merged sum is then NaN
   * @throws IllegalArgumentException if no values have such numbers
   */
  public static Moments of(long count, double sum, double mean, double stddev) {
    Moments moments = new Moments();
    if (count == 0) {
      return moments;
    }
    if (count < 0 || !Double.isFinite(mean) || !Double.isFinite(stddev) || stddev < 0) {
      throw new IllegalArgumentException(
          count + " values cannot have a mean of " + mean + " and a stddev of " + stddev);
    }
    moments.widen(Math.max(Math.abs(mean), stddev));
    double spread = stddev * moments.scale;
    moments.count = count;
    moments.origin = mean * moments.scale;
    moments.squares = spread * spread * count;
    moments.sumKnown = Double.isFinite(sum);
    moments.total = moments.sumKnown ? sum * moments.scale : moments.origin * count;
    return moments;
  }

  /**
   * Counts one value.
   *
   * @throws IllegalArgumentException if it is not finite
   */
  public void add(double value) {
    if (!(Math.abs(value) <= limit)) {
      widen(Math.abs(value));
    }
    double scaled = value * scale;
    if ((count & RECENTER_MASK) == 0) {
      moveOrigin(count == 0 ? scaled : origin + deviations / count);
    }
    count++;
    addToTotal(scaled);
    double deviation = scaled - origin;
    deviations += deviation;
    squares += deviation * deviation;
  }

  /**
   * Counts a value {@code times} times.
   *
   * @throws IllegalArgumentException if it is not finite, or {@code times} is negative or takes the
   *     count to 2^63
   */
  public void add(double value, long times) {
    if (times < 0 || times > Long.MAX_VALUE - count) {
      throw new IllegalArgumentException("cannot count a value " + times + " more times");
    }
    widen(times > 0 || !Double.isFinite(value) ? Math.abs(value) : 0);
    if (times > 0) {
      double scaled = value * scale;
      moveOrigin(
          count == 0
              ? scaled
              : origin + (deviations + (scaled - origin) * times) / (count + times));
      count += times;
      addToTotal(scaled * times);
      double deviation = scaled - origin;
      deviations += deviation * times;
      squares += deviation * deviation * times;
    }
  }

  /** Counts all that {@code other} counted. */
  public void merge(Moments other) {
    if (other.count > Long.MAX_VALUE - count) {
      throw new IllegalArgumentException("the sums together count 2^63 values or more");
    }
    if (count == 0) {
      copyFrom(other);
    } else if (other.count > 0) {
      widen(other.limit);
      double ratio = scale / other.scale;
      double otherOrigin = other.origin * ratio;
      double otherDeviations = other.deviations * ratio;
      double otherSquares = other.squares * ratio * ratio;
      double otherLost = other.lost * ratio;
      long both = count + other.count;
      // Chan's formula: both sides move to the joint mean, where their squares add up.
      double apart = (otherOrigin - origin) * other.count;
      moveOrigin(origin + (apart + deviations + otherDeviations) / both);
      double gap = otherOrigin - origin;
      squares += otherSquares + gap * (2 * otherDeviations + gap * other.count);
      deviations += otherDeviations + gap * other.count;
      addToTotal(other.total * ratio);
      lost += otherLost;
      sumKnown &= other.sumKnown;
      count = both;
    }
  }

  /** Becomes equal to {@code other}. */
  public void copyFrom(Moments other) {
    count = other.count;
    limit = other.limit;
    scale = other.scale;
    total = other.total;
    lost = other.lost;
    origin = other.origin;
    deviations = other.deviations;
    squares = other.squares;
    sumKnown = other.sumKnown;
  }

  /** Forgets all values. */
  public void reset() {
    count = 0;
    limit = TINY;
    scale = STEP;
    total = 0;
    lost = 0;
    origin = 0;
    deviations = 0;
    squares = 0;
    sumKnown = true;
  }

  /** Values counted. */
  public long count() {
    return count;
  }

  /** The sum; infinite if it overflows, and NaN if that of a merged part was unknown. */
  public double sum() {
    return sumKnown ? (total + lost) / scale : Double.NaN;
  }

  /** The mean; NaN if there are no values. */
  public double mean() {
    // Equal values are their own mean, which the sum's rounding could miss.
    return unscale(count > 0 && squares == 0 ? origin : (total + lost) / count);
  }

  /** The mean squared distance from the mean, which divides by n; NaN if there are no values. */
  public double variance() {
    return scaledVariance() / scale / scale;
  }

  /** The root of the variance, finite even where that is not; NaN if there are no values. */
  public double stddev() {
    return unscale(Math.sqrt(scaledVariance()));
  }

  @Override
  public long stateBits() {
    return 8 * Long.SIZE + 1;
  }

  @Override
  public int savedBytes() {
    return 7 * Long.BYTES + 1;
  }

  @Override
  public void save(ByteBuffer out) {
    out.putLong(count).putDouble(limit).putDouble(total).putDouble(lost).putDouble(origin);
    out.putDouble(deviations).putDouble(squares).put((byte) (sumKnown ? 1 : 0));
  }

  @Override
  public void restore(ByteBuffer in) {
    Moments saved = new Moments();
    saved.count = in.getLong();
    saved.widen(in.getDouble());
    saved.total = in.getDouble();
    saved.lost = in.getDouble();
    saved.origin = in.getDouble();
    saved.deviations = in.getDouble();
    saved.squares = in.getDouble();
    saved.sumKnown = in.get() != 0;
    double all = saved.total + saved.lost + saved.origin + saved.deviations + saved.squares;
    if (saved.count < 0 || !Double.isFinite(all)) {
      throw new IllegalArgumentException("the saved sums are damaged");
    }
    copyFrom(saved);
  }

  private double scaledVariance() {
    return Math.max(0, squares - deviations * (deviations / count)) / count;
  }

  // Rounding must not carry a mean or a deviation of finite values past the largest double.
  private double unscale(double scaled) {
    return Math.max(-Double.MAX_VALUE, Math.min(Double.MAX_VALUE, scaled / scale));
  }

  // Knuth's two-sum: what the addition rounds away is found exactly.
  private void addToTotal(double term) {
    double sum = total + term;
    double taken = sum - total;
    lost += (total - (sum - taken)) + (term - taken);
    total = sum;
  }

  private void moveOrigin(double to) {
    if (count > 0) {
      double gap = origin - to;
      squares += gap * (2 * deviations + gap * count);
      deviations += gap * count;
    }
    origin = to;
  }

  private void widen(double magnitude) {
    if (!Double.isFinite(magnitude)) {
      throw new IllegalArgumentException("sums take finite values, not " + magnitude);
    }
    while (magnitude > limit) {
      limit = limit == TINY ? HUGE : Double.MAX_VALUE;
      scale /= STEP;
      total /= STEP;
      lost /= STEP;
      origin /= STEP;
      deviations /= STEP;
      squares = squares / STEP / STEP;
    }
  }
}
