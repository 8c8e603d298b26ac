package dev.thimble.sim.plot;

import java.util.List;
import java.util.Map;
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
 * @param mean their mean, or NaN
 * @param top their talkers by field, if the step is to tell them
 */
record Step(
    long start,
    long end,
    long windows,
    double seconds,
    long seen,
    List<ShownEvent> lowest,
    List<ShownEvent> highest,
    @Nullable Distribution values,
    double mean,
    Map<String, TopAmounts> top) {

  Step withTop(Map<String, TopAmounts> talkers) {
    return new Step(start, end, windows, seconds, seen, lowest, highest, values, mean, talkers);
  }

  /** Both together. */
  Step plus(Step other) {
    double part = (double) other.seen / (seen + other.seen);
    return new Step(
        Math.min(start, other.start),
        Math.max(end, other.end),
        windows + other.windows,
        seconds + other.seconds,
        seen + other.seen,
        ShownEvent.first(ShownEvent.LOWEST_FIRST, lowest, other.lowest),
        ShownEvent.first(ShownEvent.HIGHEST_FIRST, highest, other.highest),
        Distribution.pool(values, other.values),
        seen == 0 || other.seen == 0
            ? (seen == 0 ? other.mean : mean)
            : mean + (other.mean * part - mean * part),
        seen == 0 || other.seen == 0
            ? (seen == 0 ? other.top : top)
            : TopAmounts.pool(top, other.top));
  }
}
