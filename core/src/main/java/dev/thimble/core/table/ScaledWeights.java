package dev.thimble.core.table;

import java.util.Arrays;

/**
 * Real weights as integers of at most 62 bits, in the same proportions or nearly.
 *
 * @param weights the reals times one power of two, each rounded to the nearest integer
 * @param error the most that rounding can have moved the chance of any item or set of items
 * @param vanished how many weights above zero were so small beside the greatest that they became 0
 */
public record ScaledWeights(long[] weights, double error, int vanished) {
  private static final int WIDTH = 62;

  /**
   * Scales weights of any magnitude.
   *
   * @throws IllegalArgumentException if one is negative, infinite or not a number
   */
  public static ScaledWeights of(double[] reals) {
    double max = 0;
    for (int i = 0; i < reals.length; i++) {
      if (!(reals[i] >= 0 && Double.isFinite(reals[i]))) {
        throw new IllegalArgumentException("item " + i + " cannot have the weight " + reals[i]);
      }
      max = Math.max(max, reals[i]);
    }
    // Subnormal numbers all report one exponent, but they then scale without loss.
    int shift = WIDTH - 1 - Math.getExponent(max);
    long[] weights = new long[reals.length];
    long usedBits = 0;
    double moved = 0;
    double total = 0;
    int vanished = 0;
    for (int i = 0; i < reals.length; i++) {
      double scaled = Math.scalb(reals[i], shift);
      double rounded = Math.rint(scaled);
      weights[i] = (long) rounded;
      usedBits |= weights[i];
      moved += Math.abs(scaled - rounded);
      total += rounded;
      vanished += reals[i] > 0 && weights[i] == 0 ? 1 : 0;
    }
    int unused = Long.numberOfTrailingZeros(usedBits);
    Arrays.setAll(weights, i -> weights[i] >>> unused);
    // The factor covers the rounding of the two sums, and the least double an underflow.
    double error = moved == 0 && vanished == 0 ? 0 : moved / total * 1.000001 + Double.MIN_VALUE;
    return new ScaledWeights(weights, error, vanished);
  }
}
