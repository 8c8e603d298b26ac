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

  private static final double PCM_STEP = 0x1p-15;

  // Sums of the second and fourth powers of the distances from the mean.
  private double squares;
  private double fourths;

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
    double second = 0;
    double fourth = 0;
    peak = 0;
    int at = from;
    for (double bar = 0; at < to - 1; at += 2) {
      double a = readings[at] - centre;
      double b = readings[at + 1] - centre;
      double pair = a * a + b * b;
      second += pair;
      fourth += (a * a) * (a * a) + (b * b) * (b * b);
      if (pair >= bar) {
        bar = raisePeak(a, b);
      }
    }
    squares = second;
    fourths = fourth;
    if (at < to) {
      add(readings[at] - centre);
      raisePeak(readings[at] - centre, 0);
    }
    finish(to - from);
  }

  /** Notes two distances from the mean, and returns the square of the greatest so far. */
  private double raisePeak(double a, double b) {
    peak = Math.max(peak, Math.max(Math.abs(a), Math.abs(b)));
    return peak * peak;
  }

  /**
   * Measures one channel of 16-bit mono or stereo, as if each reading had been divided by 32,768.
   * It is faster than converting them first.
   *
   * @param pcm holds {@code frames} frames from its start, each a reading of every channel
   * @param channels 1 or 2
   * @param channel from 0
   */
  public void measure(short[] pcm, int frames, int channels, int channel) {
    if (frames < 1 || channels < 1 || channels > 2) {
      throw new IllegalArgumentException(frames + " frames of " + channels + " channels");
    }
    Objects.checkIndex(channel, channels);
    int end = (int) Objects.checkIndex((long) frames * channels - 1, pcm.length) + 1;
    // A loop with a constant step needs no bounds checks, so mono goes as two halves of stereo.
    boolean mono = channels == 1;
    mean =
        (double) (sumOfEveryOther(pcm, channel, end) + (mono ? sumOfEveryOther(pcm, 1, end) : 0))
            / frames;
    squares = 0;
    fourths = 0;
    peak = 0;
    addEveryOther(pcm, channel, end);
    if (mono) {
      addEveryOther(pcm, 1, end);
    }
    finish(frames);
    mean *= PCM_STEP;
    rms *= PCM_STEP;
    peak *= PCM_STEP;
  }

  private static long sumOfEveryOther(short[] pcm, int from, int to) {
    long sum = 0;
    int at = from;
    for (; at < to - 6; at += 8) {
      int four = pcm[at] + pcm[at + 2] + pcm[at + 4] + pcm[at + 6];
      sum += four;
    }
    for (; at < to; at += 2) {
      sum += pcm[at];
    }
    return sum;
  }

  private void addEveryOther(short[] pcm, int from, int to) {
    double centre = mean;
    double second = 0;
    double fourth = 0;
    int at = from;
    for (double bar = 0; at < to - 6; at += 8) {
      double a = pcm[at] - centre;
      double b = pcm[at + 2] - centre;
      double c = pcm[at + 4] - centre;
      double d = pcm[at + 6] - centre;
      double more =
          ((a * a) * (a * a) + (b * b) * (b * b)) + ((c * c) * (c * c) + (d * d) * (d * d));
      second += (a * a + b * b) + (c * c + d * d);
      fourth += more;
      if (more > bar) {
        raisePeak(a, b);
        double square = raisePeak(c, d);
        bar = square * square;
      }
    }
    squares += second;
    fourths += fourth;
    for (; at < to; at += 2) {
      add(pcm[at] - centre);
      raisePeak(pcm[at] - centre, 0);
    }
  }

  private void add(double distance) {
    squares += distance * distance;
    fourths += (distance * distance) * (distance * distance);
  }

  private void measureRelativeToPeak(double[] readings, int from, int to) {
    squares = 0;
    fourths = 0;
    for (int at = from; at < to; at++) {
      add((readings[at] - mean) / peak);
    }
    finish(to - from);
    rms *= peak;
  }

  private void finish(int count) {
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
