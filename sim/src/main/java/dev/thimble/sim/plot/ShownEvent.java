package dev.thimble.sim.plot;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An event as the page lists it.
 *
 * @param value its value, or NaN if it has none. Of one that only the census knows: the more
 *     extreme bound
 * @param other the other bound; equal to {@code value} if that is exact
 * @param time its time, or else its window's start on the axis
 * @param timed whether the time is its own
 * @param flow that of a packet
 * @param record the number of its record on the page, or -1
 * @param window its window's start
 */
record ShownEvent(
    double value,
    double other,
    long time,
    boolean timed,
    @Nullable String flow,
    long record,
    long window) {
  static final Comparator<ShownEvent> LOWEST_FIRST =
      Comparator.comparingDouble(ShownEvent::value).thenComparingLong(ShownEvent::time);
  static final Comparator<ShownEvent> HIGHEST_FIRST =
      Comparator.comparingDouble(ShownEvent::value).reversed().thenComparingLong(ShownEvent::time);

  /** One that no item was kept of. */
  static ShownEvent bare(double value, double other, long window) {
    return new ShownEvent(value, other, window, false, null, -1, window);
  }

  /** The first of both lists in this order, if there is any. */
  static List<ShownEvent> first(
      Comparator<ShownEvent> order, List<ShownEvent> a, List<ShownEvent> b) {
    return Stream.concat(a.stream(), b.stream()).min(order).stream().toList();
  }

  /** About the bytes that it takes on the page. */
  long bytes() {
    return 60L + (flow == null ? 0 : flow.length());
  }
}
