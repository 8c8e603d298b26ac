package dev.thimble.core.stream;

/**
 * A sampler that gives each event the key E/w, for its weight w and a standard exponential E, and
 * keeps the smallest keys. Keys are given as natural logarithms, since they may not fit a double.
 */
public interface RealWeighted {
  /**
   * Offers the next event. One of weight 0 is seen but never drawn. A refused event changes
   * nothing.
   *
   * @throws IllegalArgumentException if the weight is negative, infinite or not a number
   * @throws IllegalStateException if the window already has its most events
   */
  void offer(double weight, Slots slots);

  /** The logarithm of the key of the event in a selected slot. */
  double logKey(int slot);

  /** The logarithm of the smallest key left out; infinite while every positive weight is kept. */
  double logThreshold();
}
