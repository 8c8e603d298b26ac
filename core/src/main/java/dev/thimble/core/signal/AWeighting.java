package dev.thimble.core.signal;

import java.util.Arrays;
import java.util.Objects;

/**
 * The A-weighting filter of sound level meters, for one channel. It runs on from call to call.
 *
 * <p>Each pole of the analogue filter is placed at exp(−2πf/rate). Three more taps then make the
 * gain exact at 1/48, 1/4 and 2/5 of the rate; the usual bilinear transform would be 1.2 dB low at
 * 10 kHz. From 20 Hz up to 2/5 of the rate, or 20 kHz, the gain is within 0.11 dB of the curve.
 *
 * <p>Allocates only in the constructor, and gives the same numbers on every JVM. Not thread-safe.
 */
public final class AWeighting {
  /** The least sample rate, in Hz. */
  public static final double MIN_RATE = 1000;

  /** The greatest sample rate, in Hz. */
  public static final double MAX_RATE = 1_000_000;

  // In Hz. The first four each have a zero at 0 Hz.
  private static final double[] POLES = {
    20.598997, 20.598997, 107.65265, 737.86223, 12194.217, 12194.217
  };
  private static final double[] EXACT_AT = {1 / 48.0, 0.25, 0.4};

  // In silence the state would decay to subnormal numbers, which are many times slower.
  private static final double NEGLIGIBLE = 1e-60;

  private final double[] poles = new double[POLES.length];
  private final double tap0;
  private final double tap1;
  private final double tap2;

  // The last output of each pole's stage, and the last but one of the last stage.
  private final double[] state = new double[POLES.length + 1];
  private double lastReading = Double.NaN;

  /** A filter for so many readings a second. */
  public AWeighting(double sampleRate) {
    if (!(sampleRate >= MIN_RATE && sampleRate <= MAX_RATE)) {
      throw new IllegalArgumentException(
          "the sample rate must be from 1000 to 1000000 Hz, not " + sampleRate);
    }
    for (int i = 0; i < poles.length; i++) {
      poles[i] = StrictMath.exp(-2 * Math.PI * POLES[i] / sampleRate);
    }
    // The power gain of three taps is a parabola in sin²(πf/rate), so three points of it fix them.
    double atZero = Math.sqrt(neededPower(0, sampleRate));
    double atNyquist = Math.sqrt(neededPower(1, sampleRate));
    double bulge = neededPower(0.5, sampleRate) - (atZero * atZero + atNyquist * atNyquist) / 2;
    double outer = (atZero + atNyquist) / 2;
    tap0 = (outer + Math.sqrt(outer * outer + bulge)) / 2;
    tap1 = (atZero - atNyquist) / 2;
    tap2 = outer - tap0;
  }

  /** The parabola through what the poles and zeros leave to be made up at {@link #EXACT_AT}. */
  private double neededPower(double sineSquared, double sampleRate) {
    double sum = 0;
    for (int i = 0; i < EXACT_AT.length; i++) {
      double here = sineSquared(EXACT_AT[i]);
      double term = curvePower(EXACT_AT[i] * sampleRate) / curvePower(1000);
      term /= StrictMath.pow(4 * here, 4);
      for (double pole : poles) {
        term *= (1 - pole) * (1 - pole) + 4 * pole * here;
      }
      for (int other = 0; other < EXACT_AT.length; other++) {
        double there = sineSquared(EXACT_AT[other]);
        term *= other == i ? 1 : (sineSquared - there) / (here - there);
      }
      sum += term;
    }
    return sum;
  }

  private static double sineSquared(double shareOfRate) {
    double sine = StrictMath.sin(Math.PI * shareOfRate);
    return sine * sine;
  }

  private static double curvePower(double hertz) {
    double power = StrictMath.pow(hertz, 8);
    for (double pole : POLES) {
      power /= hertz * hertz + pole * pole;
    }
    return power;
  }

  /**
   * Replaces {@code readings[from]} up to but not including {@code readings[to]} by their weighted
   * values. A NaN or an infinity spoils the rest of them, and the filter then starts afresh.
   */
  public void apply(double[] readings, int from, int to) {
    Objects.checkFromToIndex(from, to, readings.length);
    if (from == to) {
      return;
    }
    // As if the first reading had always been there, so that a bias makes no thump at the start.
    double last = Double.isNaN(lastReading) ? readings[from] : lastReading;
    double low = poles[0];
    double middle = poles[2];
    double upper = poles[3];
    double top = poles[4];
    double s0 = state[0];
    double s1 = state[1];
    double s2 = state[2];
    double s3 = state[3];
    double s4 = state[4];
    double s5 = state[5];
    double s6 = state[6];
    for (int at = from; at < to; at++) {
      double reading = readings[at];
      double y0 = (reading - last) + low * s0;
      double y1 = (y0 - s0) + low * s1;
      double y2 = (y1 - s1) + middle * s2;
      s3 = (y2 - s2) + upper * s3;
      s4 = s3 + top * s4;
      double y5 = s4 + top * s5;
      readings[at] = tap0 * y5 + tap1 * s5 + tap2 * s6;
      last = reading;
      s0 = y0;
      s1 = y1;
      s2 = y2;
      s6 = s5;
      s5 = y5;
    }
    lastReading = last;
    state[0] = s0;
    state[1] = s1;
    state[2] = s2;
    state[3] = s3;
    state[4] = s4;
    state[5] = s5;
    state[6] = s6;
    settle();
  }

  private void settle() {
    if (!Double.isFinite(state[5])) {
      reset();
    }
    for (int i = 0; i < state.length; i++) {
      state[i] = Math.abs(state[i]) < NEGLIGIBLE ? 0 : state[i];
    }
  }

  /** Forgets the readings so far, as is right after a gap. */
  public void reset() {
    Arrays.fill(state, 0);
    lastReading = Double.NaN;
  }
}
