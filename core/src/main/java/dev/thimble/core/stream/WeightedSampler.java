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
  // The mean weight between keys that matter is 2^54 to 2^56 ticks, so any draw fits a long.
  private static final int TICK_BITS = 56;
  private static final int MAX_ROOT_EXPONENT = 600;
  private static final long FILLING = -1;
  // Below e^-40, an exponential cut off at x is uniform on (0, x) to the last bit of a double.
  private static final double LOG_OF_NEGLIGIBLE = -40;

  private int filled;
  private double logThreshold;
  // The square root of the ticks in a weight of 1: a power of two whose square may not fit a
  // double.
  private double root;
  // The ticks still to pass, after the events that skippable() promises.
  private long countdown;

  WeightedSampler(SamplerOptions options, BitSource bits) {
    super(options, bits, Long.SIZE, Long.MAX_VALUE);
    startFilling();
  }

  @Override
  public void offer(double weight, Slots slots) {
    long ticks = ticksIn(weight);
    if (weight >= 0 && ticks <= countdown && skippable() == 0) {
      admit();
      countdown -= ticks;
    } else {
      stopWeighted(Double.doubleToRawLongBits(weight), slots);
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
    weigh(position, 1, Math.max(1, ticksIn(1)), slots);
    // Pays now for the events of weight 1 that will pass, so that they need only be counted.
    long passing = Math.min(shift(Math.max(0, countdown), -unitExponent()), maxEvents() - seen());
    countdown -= shift(passing, unitExponent());
    stopAt(seen() + passing);
  }

  @Override
  void decideWeighted(long weightBits, Slots slots) {
    double weight = Double.longBitsToDouble(weightBits);
    if (!(weight >= 0 && weight <= Double.MAX_VALUE)) {
      throw new IllegalArgumentException("a weight must be finite and not negative, not " + weight);
    }
    long prepaid = skippable();
    long position = admit();
    countdown += shift(prepaid, unitExponent());
    stopAt(0);
    if (weight > 0) {
      weigh(position, weight, ticksIn(weight), slots);
    }
  }

  private void weigh(long position, double weight, long ticks, Slots slots) {
    if (ticks <= countdown) {
      countdown -= ticks;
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
    double meanTicks = StrictMath.exp(unitExponent() * LN_2 - logThreshold);
    countdown = (long) (-StrictMath.log(Draws.unit(bits)) * meanTicks);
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
    int exponent =
        (int) Math.min(MAX_ROOT_EXPONENT, Math.floor((logarithm / LN_2 + TICK_BITS) / 2));
    root = Math.scalb(1.0, exponent);
  }

  private long ticksIn(double weight) {
    return (long) (weight * root * root);
  }

  private int unitExponent() {
    return 2 * Math.getExponent(root);
  }

  // Multiplies by 2^exponent, rounding down, and stops at the greatest long.
  private static long shift(long value, int exponent) {
    if (exponent <= 0 || value == 0) {
      return value >> Math.min(63, Math.abs(exponent));
    }
    return exponent < Long.numberOfLeadingZeros(value) ? value << exponent : Long.MAX_VALUE;
  }

  private void startFilling() {
    filled = 0;
    countdown = FILLING;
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
    return super.ownStateBits() + Integer.SIZE + 2 * Double.SIZE + Long.SIZE;
  }

  @Override
  int ownSavedBytes() {
    return super.ownSavedBytes() + Integer.BYTES + Double.BYTES + Long.BYTES;
  }

  @Override
  void saveOwn(ByteBuffer out) {
    super.saveOwn(out);
    out.putInt(filled).putDouble(logThreshold).putLong(countdown);
  }

  @Override
  void restoreOwn(ByteBuffer in) {
    super.restoreOwn(in);
    filled = in.getInt();
    setThreshold(in.getDouble());
    countdown = in.getLong();
    requireSaved(filled >= 0 && filled <= Math.min(size(), seen()), "has a wrong count");
    requireSaved(logThreshold > Double.NEGATIVE_INFINITY, "has a wrong threshold");
    requireSaved(countdown >= FILLING, "has a wrong countdown");
  }
}
