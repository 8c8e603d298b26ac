package dev.thimble.agent.window;

import dev.thimble.agent.entropy.StreamEntropy;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.support.Formatting;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Cuts a trace into windows, by count or by event time, and hands over each one's summary. */
public final class TraceWindows {
  private final EventReader reader;
  private final Window window;
  private final StreamEntropy entropy;
  private final Consumer<Summary> sink;
  private long start = Event.NO_TIME;
  private long end = Event.NO_TIME;
  private long skippedBefore;
  private long droppedBefore;

  /** {@code window} must draw from {@code entropy}. */
  public TraceWindows(
      EventReader reader, Window window, StreamEntropy entropy, Consumer<Summary> sink) {
    this.reader = reader;
    this.window = window;
    this.entropy = entropy;
    this.sink = sink;
  }

  /** Reads to the end. For spans, the reader must have been opened with {@code needsTimes}. */
  public void run(WindowRule rule) {
    if (rule.nanos() > 0) {
      cutByTime(rule.nanos());
    } else if (rule.events() > 0) {
      cutByCount(rule.events());
    } else {
      while (reader.next()) {
        window.offer(reader);
      }
    }
    if (window.seen() > 0 || rule.equals(WindowRule.WHOLE)) {
      close(rule.events() > 0);
    }
  }

  /** A sentence on the records that a reader has skipped, or null if there were none. */
  public static @Nullable String describeSkipped(EventReader reader) {
    String first = reader.firstSkipped();
    return first == null
        ? null
        : "skipped "
            + Formatting.counted(reader.skipped(), "record")
            + " with no usable value; the first: "
            + first;
  }

  // A full window waits for the next event, so that records skipped at the end are counted in one.
  private void cutByCount(long events) {
    while (reader.next()) {
      if (window.seen() == events) {
        close(true);
      }
      long stamp = reader.time();
      if (stamp != Event.NO_TIME) {
        start = start == Event.NO_TIME ? stamp : start;
        end = stamp;
      }
      window.offer(reader);
    }
  }

  // An event that is late, or has no time, joins the open window.
  private void cutByTime(long span) {
    Timeline timeline = reader.timeline();
    while (reader.next()) {
      long stamp = reader.time();
      long time = stamp == Event.NO_TIME ? stamp : timeline.settle(stamp);
      if (time != Event.NO_TIME && (end == Event.NO_TIME || time >= end)) {
        if (end != Event.NO_TIME && window.seen() > 0) {
          close(false);
        }
        long into = Math.floorMod(time, span);
        start = Math.max(time, Long.MIN_VALUE + 1 + into) - into;
        end = Math.min(time, Long.MAX_VALUE - (span - into)) + (span - into);
      }
      window.offer(reader);
    }
  }

  private void close(boolean spanIsStamps) {
    Timeline timeline = reader.timeline();
    boolean settle = spanIsStamps && start != Event.NO_TIME;
    long from = settle ? timeline.settle(start) : start;
    long to = settle ? timeline.settle(end) : end;
    Summary summary =
        window.close(
            timeline,
            () ->
                Label.of(entropy.endWindow(), entropy.seedTag())
                    .withSpan(from, to, timeline.zoned()));
    sink.accept(
        summary.plusLosses(reader.skipped() - skippedBefore, reader.dropped() - droppedBefore));
    skippedBefore = reader.skipped();
    droppedBefore = reader.dropped();
    start = Event.NO_TIME;
    end = Event.NO_TIME;
  }
}
