package dev.thimble.sim.synth;

/**
 * Runs of events that come faster, and with other values.
 *
 * @param share the share of all events that fall in bursts, in the long run
 * @param length the mean number of events in a burst
 * @param speed how many times faster they come
 * @param shift what is added to their values
 */
public record Bursts(double share, double length, double speed, double shift) {
  /** The chance that the event after one outside a burst starts one. */
  double chanceToStart() {
    return share / (1 - share) / length;
  }

  double chanceToEnd() {
    return 1 / length;
  }
}
