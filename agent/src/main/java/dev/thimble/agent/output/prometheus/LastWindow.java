package dev.thimble.agent.output.prometheus;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.statistic.Metric;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.Formatting;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The answers of a series' last window, without its sample, and its totals so far. Immutable. */
final class LastWindow {
  private static final double NANOS_PER_SECOND = 1e9;

  private final long seenInAll;
  private final double sumOfAll;
  private final boolean lacksSum;
  private final Tally tally;
  private final int size;
  private final long end;
  private final @Nullable Double rankError;
  private final List<Metric> metrics;
  private final Map<Double, @Nullable Number> quantiles = new LinkedHashMap<>();

  LastWindow(Report window, @Nullable LastWindow before) {
    tally = window.summary().tally();
    Double sum = window.sum();
    lacksSum = sum == null && tally.min() != null;
    seenInAll = tally.seen() + (before == null ? 0 : before.seenInAll);
    sumOfAll = (sum == null ? 0 : sum) + (before == null ? 0 : before.sumOfAll);
    size = window.summary().items().size();
    end = window.summary().label().end();
    rankError = window.rankError();
    metrics = window.metrics();
    for (Double level : window.levels()) {
      quantiles.put(level, window.answer(level));
    }
  }

  /** Adds its totals and its time, and if it is {@code current} its answers. */
  void addTo(Page page, String labels, boolean current) {
    String name = "thimble_value";
    String help =
        "Quantiles of the last window; the sum and the count are of events in all windows.";
    for (Map.Entry<Double, @Nullable Number> quantile : quantiles.entrySet()) {
      Number value = current ? quantile.getValue() : null;
      String level = Page.label("quantile", Formatting.plain(quantile.getKey()));
      page.summary(
          name, "", help, labels + "," + level, value == null ? (Number) Double.NaN : value);
    }
    page.summary(name, "_sum", help, labels, lacksSum ? Double.NaN : sumOfAll);
    page.summary(name, "_count", help, labels, seenInAll);
    page.gauge(
        "thimble_window_end_timestamp_seconds",
        "When the last window ended.",
        labels,
        end == Event.NO_TIME ? null : end / NANOS_PER_SECOND);
    if (current) {
      addAnswers(page, labels);
    }
  }

  private void addAnswers(Page page, String labels) {
    page.gauge("thimble_window_seen", "Events in the last window.", labels, tally.seen());
    page.gauge("thimble_window_size", "Items in the last window's sample.", labels, size);
    page.gauge("thimble_window_min", "Least value of the last window, exact.", labels, tally.min());
    page.gauge(
        "thimble_window_max", "Greatest value of the last window, exact.", labels, tally.max());

    page.gauge(
        "thimble_window_rank_error",
        "Bound on the error of an answer from the sample alone, at the stream's confidence.",
        labels,
        rankError);
    for (Metric metric : metrics) {
      StringBuilder all = new StringBuilder(labels);
      for (Map.Entry<String, String> tag : new TreeMap<>(metric.tags()).entrySet()) {
        all.append(',').append(Page.label(tag.getKey(), tag.getValue()));
      }
      page.gauge("thimble_window_" + metric.name(), metric.help(), all.toString(), metric.value());
    }
  }
}
