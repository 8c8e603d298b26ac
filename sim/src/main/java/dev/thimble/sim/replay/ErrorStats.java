package dev.thimble.sim.replay;

/** The mean and the greatest of one kind of error. Both are NaN while there is none. */
public final class ErrorStats {
  private long count;
  private double sum;
  private double max;

  ErrorStats() {}

  void add(double error) {
    count++;
    sum += error;
    max = Math.max(max, error);
  }

  void addAll(ErrorStats other) {
    count += other.count;
    sum += other.sum;
    max = Math.max(max, other.max);
  }

  long count() {
    return count;
  }

  /** The mean. */
  public double mean() {
    return sum / (double) count;
  }

  /** The greatest. */
  public double max() {
    return count == 0 ? Double.NaN : max;
  }
}
