package dev.thimble.core.signal;

import java.util.Objects;

/**
 * Measures a block of one channel's readings. All but the mean are taken about the block's own
 * mean, so gravity or a microphone's bias costs no digits.
 *
 * <p>If a reading is NaN or infinite, every measure is NaN. Never allocates. Not thread-safe.
 */
public final class BlockMeter {
  /** The level of silence in dB, and the least that is ever given. */
  public static final double SILENCE = -200;

  // Between these, the fourth power of a deviation neither overflows nor loses digits.
  private static final double LEAST_PLAIN_PEAK = 0x1p-200;
  private static final double MOST_PLAIN_PEAK = 0x1p200;

  private double mean = Double.NaN;
  private double rms = Double.NaN;
  private double peak = Double.NaN;
  private double kurtosis = Double.NaN;

  /** A meter whose measures are NaN until it is given a block. */
  public BlockMeter() {}

  /** Measures {@code readings[from]} up to but not including {@code readings[to]}. */
  public void measure(double[] readings, int from, int to) {
    Objects.checkFromToIndex(from, to, readings.length);
    if (from == to) {
      throw new IllegalArgumentException("a block needs at least one reading");
    }
    mean = meanOf(readings, from, to);
    if (!Double.isFinite(mean)) {
      mean = rms = peak = kurtosis = Double.NaN;
      return;
    }
    measureDeviations(readings, from, to);
    if (peak > MOST_PLAIN_PEAK || (peak > 0 && peak < LEAST_PLAIN_PEAK)) {
      measureRelativeToPeak(readings, from, to);
    }
  }

  // Summing the distances from the first reading makes the mean of a constant block exact.
  private static double meanOf(double[] readings, int from, int to) {
    double first = readings[from];
    double even = 0;
    double odd = 0;
    int at = from;
    for (; at < to - 3; at += 4) {
      even += (readings[at] - first) + (readings[at + 1] - first);
      odd += (readings[at + 2] - first) + (readings[at + 3] - first);
    }
    for (; at < to; at++) {
      even += readings[at] - first;
    }
    return first + (even + odd) / (to - from);
  }

  // Readings go in pairs, which halves the additions that must wait for each other.
  private void measureDeviations(double[] readings, int from, int to) {
    double centre = mean;
    int at = from + (to - from) % 2;
    double greatest = at == from ? 0 : Math.abs(readings[from] - centre);
    double squares = greatest * greatest;
    double fourths = squares * squares;
    double greatestSquare = squares;
    for (; at < to - 1; at += 2) {
      double a = readings[at] - centre;
      double b = readings[at + 1] - centre;
      double aa = a * a;
      double bb = b * b;
      double pair = aa + bb;
      squares += pair;
      fourths += aa * aa + bb * bb;
      if (pair >= greatestSquare) {
        greatest = Math.max(greatest, Math.max(Math.abs(a), Math.abs(b)));
        greatestSquare = greatest * greatest;
      }
    }
    peak = greatest;
    finish(squares, fourths, to - from);
  }

  private void measureRelativeToPeak(double[] readings, int from, int to) {
    double squares = 0;
    double fourths = 0;
    for (int at = from; at < to; at++) {
      double share = (readings[at] - mean) / peak;
      squares += share * share;
      fourths += share * share * share * share;
    }
    finish(squares, fourths, to - from);
    rms *= peak;
  }

  private void finish(double squares, double fourths, int count) {
    double power = squares / count;
    rms = Math.sqrt(power);
    kurtosis = fourths / count / (power * power);
  }

  /** The mean of the readings. */
  public double mean() {
    return mean;
  }

  /** The root of the mean square of their distances from the mean. */
  public double rms() {
    return rms;
  }

  /** The greatest distance from the mean. */
  public double peak() {
    return peak;
  }

  /** {@link #peak} over {@link #rms}: 1.41 for a sine, and NaN for a constant block. */
  public double crest() {
    return peak / rms;
  }

  /** 1.5 for a sine, 3 for Gaussian noise, more for knocks, and NaN for a constant block. */
  public double kurtosis() {
    return kurtosis;
  }

  /** 20·log10({@link #rms}) in dB, and at least {@link #SILENCE}. */
  public double level() {
    return Math.max(SILENCE, 20 * StrictMath.log10(rms));
  }
}
