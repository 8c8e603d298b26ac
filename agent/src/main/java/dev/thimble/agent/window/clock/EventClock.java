package dev.thimble.agent.window.clock;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.support.Clock;
import dev.thimble.agent.window.spec.WindowRule;
import org.jspecify.annotations.Nullable;

/**
 * Cuts by the events alone, so a log gives the same windows whenever it is read. A window waits for
 * the first event after it, so that records skipped at the end are counted in one.
 */
public final class EventClock implements WindowClock {
  private final long events;
  private final long span;
  private final @Nullable Clock arrivals;

  // Times for a span, and stamps for a count.
  private long start = Event.NO_TIME;
  private long end = Event.NO_TIME;

  /**
   * For spans, the reader must have been opened with {@code needsTimes}. A trace has no arrivals.
   */
  public EventClock(WindowRule rule, @Nullable Clock arrivals) {
    events = rule.events();
    span = rule.nanos();
    this.arrivals = arrivals;
  }

  @Override
  public Verdict place(EventReader reader, long records) {
    if (span > 0) {
      return placeInSpan(WindowClock.timeOf(reader), records);
    }
    if (events > 0 && records >= events) {
      return Verdict.AFTER;
    }
    long stamp = events > 0 ? reader.time() : Event.NO_TIME;
    if (stamp != Event.NO_TIME) {
      start = start == Event.NO_TIME ? stamp : start;
      end = stamp;
    }
    return Verdict.INSIDE;
  }

  private Verdict placeInSpan(long time, long records) {
    if (time == Event.NO_TIME) {
      return Verdict.TIMELESS;
    }
    if (end != Event.NO_TIME && time < end) {
      return time < start ? Verdict.LATE : Verdict.INSIDE;
    }
    if (end != Event.NO_TIME && records > 0) {
      return Verdict.AFTER;
    }
    long into = Math.floorMod(time, span);
    start = Math.max(time, Long.MIN_VALUE + 1 + into) - into;
    end = Math.min(time, Long.MAX_VALUE - (span - into)) + (span - into);
    return Verdict.INSIDE;
  }

  @Override
  public long arrival() {
    return arrivals == null ? Event.NO_TIME : arrivals.monotonic();
  }

  @Override
  public Label stamp(Label label, Timeline timeline) {
    return span == 0 && start != Event.NO_TIME
        ? label.withSpan(timeline.settle(start), timeline.settle(end), timeline.zoned())
        : label.withSpan(start, end, timeline.zoned());
  }

  @Override
  public Label end(Label label, Timeline timeline) {
    Label stamped = stamp(label, timeline);
    start = Event.NO_TIME;
    end = Event.NO_TIME;
    return stamped;
  }

  @Override
  public boolean resume(Label saved, long began) {
    start = saved.start();
    end = saved.end();
    return true;
  }
}
