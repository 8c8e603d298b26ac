package dev.thimble.sim.replay;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The worst error of each sample: their mean, their greatest and their distribution. */
public final class WorstErrors {
  // Sums of weights are rounded, so a sample of everything can seem off by this much.
  static final double ROUNDING = 1e-9;
  // Errors are counted in bins of 7 bits' precision: the top of their form as floats.
  private static final int BIN_SHIFT = 16;

  private final double target;
  private final ErrorStats stats = new ErrorStats();
  private final NavigableMap<Integer, Long> bins = new TreeMap<>();
  private long overTarget;

  /** Also counts the errors over {@code target}. */
  WorstErrors(double target) {
    this.target = target;
  }

  static double rounded(double error) {
    return error < ROUNDING ? 0 : error;
  }

  void add(double error) {
    stats.add(error);
    bins.merge(Float.floatToRawIntBits((float) error) >>> BIN_SHIFT, 1L, Long::sum);
    overTarget += error > target + ROUNDING ? 1 : 0;
  }

  void addAll(WorstErrors other) {
    stats.addAll(other.stats);
    other.bins.forEach((bin, count) -> bins.merge(bin, count, Long::sum));
    overTarget += other.overTarget;
  }

  /** Their mean and their greatest. */
  public ErrorStats stats() {
    return stats;
  }

  /** The error that this share of the samples stay within, rounded up by less than 1%. */
  public double within(double share) {
    long sum = 0;
    for (Map.Entry<Integer, Long> bin : bins.entrySet()) {
      sum += bin.getValue();
      if ((double) sum / (double) stats.count() >= share) {
        double edge = bin.getKey() == 0 ? 0 : Float.intBitsToFloat((bin.getKey() + 1) << BIN_SHIFT);
        return Math.min(edge, stats.max());
      }
    }
    return Double.NaN;
  }

  long overTarget() {
    return overTarget;
  }
}
