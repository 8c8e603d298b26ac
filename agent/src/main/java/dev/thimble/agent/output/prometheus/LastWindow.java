package dev.thimble.agent.output.prometheus;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.summary.Query;
import dev.thimble.agent.summary.Questions;
import dev.thimble.agent.summary.Report;
import dev.thimble.agent.summary.Tally;
import dev.thimble.core.estimate.Fraction;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The answers of a stream's last window, without its sample. Immutable. */
final class LastWindow {
  private static final double NANOS_PER_SECOND = 1e9;

  private final long seenInAll;
  private final Tally tally;
  private final int size;
  private final long end;
  private final @Nullable Double rankError;
  private final Map<Double, Number> quantiles = new LinkedHashMap<>();
  private final Map<String, Double> fractions = new LinkedHashMap<>();

  LastWindow(Report window, @Nullable LastWindow before) {
    tally = window.summary().tally();
    seenInAll = tally.seen() + (before == null ? 0 : before.seenInAll);
    size = window.summary().items().size();
    end = window.summary().label().end();
    rankError = window.rankError();
    for (Double rank : Questions.USUAL_LEVELS) {
      Number value = window.quantile(rank);
      quantiles.put(rank, value == null ? (Number) Double.NaN : value);
    }
    for (Query query : window.queries()) {
      Fraction fraction = window.fraction(query);
      if (fraction != null) {
        fractions.put(query.text(), fraction.estimate());
      }
    }
  }

  void addTo(Page page, String labels) {
    // Readers take a _sum to be exact, and a sample cannot give that, so there is none.
    page.summary(
        "thimble_value",
        "Quantiles of the last window, from its sample; the count is of events in all windows.",
        labels,
        quantiles,
        seenInAll);
    page.gauge("thimble_window_seen", "Events in the last window.", labels, tally.seen());
    page.gauge("thimble_window_size", "Items in the last window's sample.", labels, size);
    page.gauge("thimble_window_min", "Least value of the last window, exact.", labels, tally.min());
    page.gauge(
        "thimble_window_max", "Greatest value of the last window, exact.", labels, tally.max());
    page.gauge(
        "thimble_window_rank_error",
        "Bound on the error of a quantile's rank or a fraction, at the stream's confidence.",
        labels,
        rankError);
    page.gauge(
        "thimble_window_end_timestamp_seconds",
        "When the last window ended.",
        labels,
        end == Event.NO_TIME ? null : end / NANOS_PER_SECOND);
    for (Map.Entry<String, Double> fraction : fractions.entrySet()) {
      page.gauge(
          "thimble_window_fraction",
          "Estimated share of the last window's events that match.",
          labels + "," + Page.label("match", fraction.getKey()),
          fraction.getValue());
    }
  }
}
