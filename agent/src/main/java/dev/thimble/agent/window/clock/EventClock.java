package dev.thimble.agent.window.clock;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.support.Clock;
import dev.thimble.agent.window.spec.WindowRule;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Cuts by the events alone, so a log gives the same windows whenever it is read. A window waits for
 * the first event after it, so that records skipped at the end are counted in one.
 */
public final class EventClock implements WindowClock {
  private static final long DAY = TimeUnit.DAYS.toNanos(1);

  private final long events;
  private final long span;
  private final @Nullable Clock arrivals;
  private final boolean live;

  // Times for a span, and stamps for a count.
  private long start = Event.NO_TIME;
  private long end = Event.NO_TIME;
  // The start of the last window, and of the one before the last leap over several spans.
  private long lastStart = Event.NO_TIME;
  private long beforeLeap = Event.NO_TIME;
  // The earliest time among the late records that came last, with none in time between them.
  private long lateSince = Long.MAX_VALUE;
  // Where an alarm ended the last window, so that the next has only the rest of that span.
  private long alarmedAt = Event.NO_TIME;

  /**
   * For spans, the reader must have been opened with {@code needsTimes}. A trace has no arrivals.
   */
  public EventClock(WindowRule rule, @Nullable Clock arrivals, boolean live) {
    this.live = live;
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
    if (end != Event.NO_TIME && time < start) {
      lateSince = Math.min(lateSince, time);
      return records > 0 && beginsAnew(time, records) ? Verdict.BACK : Verdict.LATE;
    }
    lateSince = Long.MAX_VALUE;
    if (end != Event.NO_TIME && time < end) {
      return Verdict.INSIDE;
    }
    if (end != Event.NO_TIME && records > 0) {
      return Verdict.AFTER;
    }
    long into = Math.floorMod(time, span);
    start = Math.max(time, Long.MIN_VALUE + 1 + into) - into;
    end = Math.min(time, Long.MAX_VALUE - (span - into)) + (span - into);
    start = alarmedAt < end ? Math.max(start, Math.min(alarmedAt, time)) : start;
    alarmedAt = Event.NO_TIME;
    if (lastStart != Event.NO_TIME && (start < lastStart || spansBetween(lastStart, start) > 2)) {
      beforeLeap = start < lastStart ? Event.NO_TIME : lastStart;
    }
    return Verdict.INSIDE;
  }

  // A late record joins the open window, unless that window's own time was wrong: it was opened by
  // a stray date, or the clock has been set back for good. A trace ends anyway, so there a clock
  // that is set back by less than a day only makes its records late.
  private boolean beginsAnew(long time, long records) {
    boolean far = spansBetween(time, start) > Math.max(2, (double) DAY / span);
    if ((live || far) && spansBetween(lateSince, time) >= 1) {
      return true;
    }
    if (lastStart == Event.NO_TIME) {
      return far && records == 1;
    }
    return beforeLeap != Event.NO_TIME
        && time >= beforeLeap
        && (far || (records == 1 && spansBetween(time, start) > 1));
  }

  // The halves cannot overflow.
  private double spansBetween(long from, long to) {
    return 2.0 * ((to >> 1) - (from >> 1)) / span;
  }

  @Override
  public long room(long records) {
    return span > 0 ? 0 : events > 0 ? events - records : Long.MAX_VALUE;
  }

  @Override
  public long now(EventReader reader) {
    long time = WindowClock.timeOf(reader);
    return time == Event.NO_TIME && span == 0 ? arrival() : time;
  }

  @Override
  public void endAt(long now) {
    if (span > 0 && now != Event.NO_TIME && end != Event.NO_TIME) {
      end = Math.max(start, now);
      alarmedAt = end;
    }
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
    lastStart = start;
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
