package dev.thimble.sim.plot;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One or more neighbouring windows, which the page draws as one.
 *
 * @param start of the first, in nanoseconds
 * @param end of the last
 * @param windows how many
 * @param seconds their lengths together
 * @param seen their events
 * @param lowest the lowest event, if there are numbers
 * @param highest the highest
 * @param values how all are spread, if that is known
 */
record Step(
    long start,
    long end,
    long windows,
    double seconds,
    long seen,
    List<Extreme> lowest,
    List<Extreme> highest,
    @Nullable Distribution values) {

  /** Both together. */
  Step plus(Step other) {
    return new Step(
        Math.min(start, other.start),
        Math.max(end, other.end),
        windows + other.windows,
        seconds + other.seconds,
        seen + other.seen,
        Extreme.first(1, Extreme.LOWEST_FIRST, lowest, other.lowest),
        Extreme.first(1, Extreme.HIGHEST_FIRST, highest, other.highest),
        Distribution.pool(values, other.values));
  }
}
