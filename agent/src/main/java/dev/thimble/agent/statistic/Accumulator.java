package dev.thimble.agent.statistic;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.Timeline;
import dev.thimble.core.bits.Resumable;
import org.jspecify.annotations.Nullable;

/** Counts one statistic in an open window. Only {@link #close} allocates. Not thread-safe. */
public interface Accumulator extends Resumable {
  /** Counts the event that has {@code index} others before it in the window. */
  void add(Event event, double value, long index);

  /**
   * How many of these values, from the first on and at most {@code most}, it can count without
   * seeing their events. Such events have no flow, and a weight of 1.
   */
  default int countable(double[] values, int from, int most) {
    return most;
  }

  /** Counts {@link #countable} values, exactly as {@link #add} would. */
  void addAll(double[] values, int from, int to);

  /** What it counted of at least one event, or null if there is nothing to tell. */
  @Nullable Counted close(Timeline timeline);

  /** Forgets all, for the next window. */
  void reset();

  /** How many of these values, from the first on, lie from {@code low} to {@code high}. */
  static int countWithin(double low, double high, double[] values, int from, int most) {
    int count = 0;
    while (count < most && values[from + count] >= low && values[from + count] <= high) {
      count++;
    }
    return count;
  }
}
