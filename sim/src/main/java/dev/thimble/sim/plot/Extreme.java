package dev.thimble.sim.plot;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.FlowField;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.statistic.extremes.Extremes;
import dev.thimble.agent.summary.Summary;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One of the lowest or highest events of a window.
 *
 * @param value its value
 * @param time its time; if it has none, its window's start on the axis
 * @param timed whether the time is its own
 * @param flow that of a packet
 */
record Extreme(double value, long time, boolean timed, @Nullable String flow) {
  static final Comparator<Extreme> LOWEST_FIRST =
      Comparator.comparingDouble(Extreme::value).thenComparingLong(Extreme::time);
  static final Comparator<Extreme> HIGHEST_FIRST =
      Comparator.comparingDouble(Extreme::value).reversed().thenComparingLong(Extreme::time);

  /** The lowest of a window, the most extreme first. */
  static List<Extreme> lowestOf(Summary window, long start) {
    Extremes kept = window.stats().get(Extremes.class);
    return of(kept == null ? new Items(0) : kept.lowest(), window.tally().min(), start);
  }

  /** Its highest. */
  static List<Extreme> highestOf(Summary window, long start) {
    Extremes kept = window.stats().get(Extremes.class);
    return of(kept == null ? new Items(0) : kept.highest(), window.tally().max(), start);
  }

  /** The first of both lists in this order. */
  static List<Extreme> first(
      int most, Comparator<Extreme> order, List<Extreme> a, List<Extreme> b) {
    return Stream.concat(a.stream(), b.stream()).sorted(order).limit(most).toList();
  }

  private static List<Extreme> of(Items events, @Nullable Number bare, long start) {
    if (events.size() == 0) {
      return bare == null
          ? List.of()
          : List.of(new Extreme(bare.doubleValue(), start, false, null));
    }
    List<Extreme> extremes = new ArrayList<>();
    for (int item = 0; item < events.size(); item++) {
      long time = events.get(Field.TIME, item);
      boolean timed = time != Event.NO_TIME;
      String flow = FlowField.FLOW.of(events.flow(item, new Flow()));
      extremes.add(new Extreme(events.value(item), timed ? time : start, timed, flow));
    }
    return extremes;
  }
}
