package dev.thimble.sim.replay;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.statistic.Seam;
import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.statistic.Totals;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.Tally;
import java.util.List;
import java.util.Map;

/** Gathers the windows of one column and key. */
final class SeriesWriter {
  private static final List<Tally.Counter> SUMS =
      List.of(Tally.Counter.SKIPPED, Tally.Counter.LATE);
  private static final List<Tally.Counter> SIZES =
      List.of(Tally.Counter.CENSUS_BITS, Tally.Counter.STATS_BITS);

  private final ParsedEvent.Layout layout;
  private final Scratch scratch;
  private final int column;
  private final Label label;
  private final LongFile windows;
  private final CountFile counts;
  private LongFile events;
  private WindowRange largest = WindowRange.EMPTY;
  private Tally tally = new Tally(Map.of(), null, null);
  private Stats stats = Stats.NONE;
  private double min = Double.POSITIVE_INFINITY;
  private double max = Double.NEGATIVE_INFINITY;

  SeriesWriter(ParsedEvent.Layout layout, Scratch scratch, int column, Label label) {
    this.layout = layout;
    this.scratch = scratch;
    this.column = column;
    this.label = label;
    events = new LongFile(layout.width(), scratch);
    windows = new LongFile(WindowRange.WORDS, scratch);
    counts = new CountFile(scratch);
  }

  /** Takes a window's result and its events, and returns an empty file for those of the next. */
  LongFile add(Summary result, LongFile taken) {
    Tally own = result.tally();
    SUMS.forEach(counter -> tally = tally.plus(counter, own.get(counter)));
    SIZES.forEach(counter -> tally = tally.with(counter, own.get(counter)));
    long first = events.records();
    long seen = taken.records();
    if (seen == 0) {
      return taken;
    }
    double least = own.min() == null ? 0 : own.min().doubleValue();
    double greatest = own.max() == null ? 0 : own.max().doubleValue();
    min = Math.min(min, least);
    max = Math.max(max, greatest);
    WindowRange range =
        new WindowRange(first, seen, least, greatest, counts.add(result.stats(), result.totals()));
    range.addTo(windows);
    largest = seen > largest.events() ? range : largest;
    Seam seam = new Seam(new Totals(first, min, max, false), result.totals(), true);
    stats = first == 0 ? result.stats() : stats.merge(result.stats(), seam);
    if (first == 0) {
      // The first window may be the whole trace, which is not worth copying.
      events = taken;
      return new LongFile(layout.width(), scratch);
    }
    events.takeFrom(taken);
    return taken;
  }

  void addSkipped(long records) {
    tally = tally.plusLosses(records, 0);
  }

  boolean isEmpty() {
    return events.records() == 0 && tally.skipped() == 0;
  }

  int column() {
    return column;
  }

  ParsedSeries finish(int number, EventReader reader) {
    WindowRange whole = largest;
    if (windows.records() == 0) {
      whole.addTo(windows);
    } else if (windows.records() > 1) {
      whole =
          new WindowRange(
              0,
              events.records(),
              min,
              max,
              counts.add(stats, new Totals(events.records(), min, max, false)));
    }
    return new ParsedSeries(
        layout,
        events,
        windows,
        counts,
        whole,
        largest,
        reader.shape().ofColumn(column),
        reader.timeline(),
        new SeriesTotals(number, column, label, tally, stats));
  }
}
