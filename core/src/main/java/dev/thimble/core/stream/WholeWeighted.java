package dev.thimble.core.stream;

/** A sampler whose draws each pick an event in exact proportion to its whole-number weight. */
public interface WholeWeighted {
  /**
   * Offers the next event. One of weight 0 is seen but never drawn. A refused event changes
   * nothing.
   *
   * @throws IllegalArgumentException if the weight is negative
   * @throws IllegalStateException if the window has no room for the event or for its weight
   */
  void offer(long weight, Slots slots);

  /** The sum of the weights since the last reset; events offered without one count 1. */
  long totalWeight();
}
