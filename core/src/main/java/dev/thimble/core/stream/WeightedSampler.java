package dev.thimble.core.stream;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;
import java.nio.ByteBuffer;

/**
 * Draws k events without replacement, each in proportion to its real weight among those left, to
 * floating-point accuracy.
 *
 * <p>Only keys below the threshold matter, and the weight that passes before the next one is
 * exponential. So it draws that weight and counts it down, and draws two doubles for each key that
 * matters. Keys are held as logarithms, and the countdown in a unit that follows the threshold, so
 * weights of any magnitudes can be mixed.
 *
 * <p>Efraimidis and Spirakis, "Weighted random sampling with a reservoir", with exponential jumps.
 */
final class WeightedSampler extends HeapOrderedSampler implements RealWeighted {
  private static final double LN_2 = 0.6931471805599453;
  private static final int MAX_SCALE_EXPONENT = 1000;
  // Below e^-40, an exponential cut off at x is uniform on (0, x) to the last bit of a double.
  private static final double LOG_OF_NEGLIGIBLE = -40;

  private int filled;
  private double logThreshold;
  // A power of two near the threshold, so that scaling a weight loses nothing that matters.
  private double scale;
  // The scaled weight still to pass, after the events that skippable() promises.
  private double countdown;

  WeightedSampler(SamplerOptions options, BitSource bits) {
    super(options, bits, Long.SIZE, Long.MAX_VALUE);
    startFilling();
  }

  @Override
  public void offer(double weight, Slots slots) {
    double left = countdown - weight * scale;
    if (weight >= 0 && left >= 0 && skippable() == 0) {
      admit();
      countdown = left;
    } else {
      offerSlowly(weight, slots);
    }
  }

  @Override
  public double logKey(int slot) {
    return fromHeapKey(heap.key(slot));
  }

  @Override
  public double logThreshold() {
    return logThreshold;
  }

  @Override
  public int select(int[] chosen) {
    return selectFirst(filled, chosen);
  }

  @Override
  void decide(long position, Slots slots) {
    weigh(position, 1, slots);
    // Pays now for the events of weight 1 that will pass, so that they need only be counted.
    long passing = Math.min((long) (countdown / scale), maxEvents() - seen());
    countdown -= (double) passing * scale;
    stopAt(seen() + passing);
  }

  private void offerSlowly(double weight, Slots slots) {
    if (!(weight >= 0 && weight <= Double.MAX_VALUE)) {
      throw new IllegalArgumentException("a weight must be finite and not negative, not " + weight);
    }
    long prepaid = skippable();
    long position = admit();
    countdown += (double) prepaid * scale;
    stopAt(0);
    weigh(position, weight, slots);
  }

  private void weigh(long position, double weight, Slots slots) {
    double left = countdown - weight * scale;
    if (left >= 0) {
      countdown = left;
      return;
    }
    double logKey = drawLogKeyBelowThreshold(StrictMath.log(weight));
    if (filled < size()) {
      heap.insert(filled, toHeapKey(logKey));
      keep(filled++, position, slots);
      return;
    }
    int slot = heap.topSlot();
    double greatestKept = logKey(slot);
    setThreshold(Math.max(logKey, greatestKept));
    countdown = -StrictMath.log(Draws.unit(bits)) * StrictMath.exp(logScale() - logThreshold);
    if (logKey < greatestKept) {
      heap.raiseTop(toHeapKey(logKey));
      keep(slot, position, slots);
    }
  }

  private double drawLogKeyBelowThreshold(double logWeight) {
    double uniform = Draws.unit(bits);
    double logCut = logWeight + logThreshold;
    if (logCut < LOG_OF_NEGLIGIBLE) {
      return logThreshold + StrictMath.log(uniform);
    }
    double exponential = -StrictMath.log1p(uniform * StrictMath.expm1(-StrictMath.exp(logCut)));
    return Math.min(logThreshold, StrictMath.log(exponential) - logWeight);
  }

  private void setThreshold(double logarithm) {
    logThreshold = logarithm;
    int exponent = Math.min(MAX_SCALE_EXPONENT, (int) (logarithm / LN_2));
    scale = Math.scalb(1.0, Math.max(-MAX_SCALE_EXPONENT, exponent));
  }

  private double logScale() {
    return Math.getExponent(scale) * LN_2;
  }

  // With nothing to count down, every positive weight stops.
  private void startFilling() {
    filled = 0;
    countdown = 0;
    setThreshold(Double.POSITIVE_INFINITY);
  }

  // Signed longs in the reverse order of the doubles, so that the greatest key is on top.
  private static long toHeapKey(double logKey) {
    long word = Double.doubleToRawLongBits(logKey);
    return word < 0 ? word & Long.MAX_VALUE : ~word;
  }

  private static double fromHeapKey(long heapKey) {
    return Double.longBitsToDouble(heapKey < 0 ? ~heapKey : heapKey | Long.MIN_VALUE);
  }

  @Override
  void resetOwn() {
    super.resetOwn();
    startFilling();
  }

  @Override
  long ownStateBits() {
    return super.ownStateBits() + Integer.SIZE + 3 * Double.SIZE;
  }

  @Override
  int ownSavedBytes() {
    return super.ownSavedBytes() + Integer.BYTES + 2 * Double.BYTES;
  }

  @Override
  void saveOwn(ByteBuffer out) {
    super.saveOwn(out);
    out.putInt(filled).putDouble(logThreshold).putDouble(countdown);
  }

  @Override
  void restoreOwn(ByteBuffer in) {
    super.restoreOwn(in);
    filled = in.getInt();
    setThreshold(in.getDouble());
    countdown = in.getDouble();
    requireSaved(filled >= 0 && filled <= Math.min(size(), seen()), "has a wrong count");
    requireSaved(logThreshold > Double.NEGATIVE_INFINITY, "has a wrong threshold");
    requireSaved(countdown >= 0 && countdown <= Double.MAX_VALUE, "has a wrong countdown");
  }
}
