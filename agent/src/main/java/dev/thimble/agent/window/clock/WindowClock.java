package dev.thimble.agent.window.clock;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.summary.Label;

/** The time by which windows are cut: their events' own, or that at which they arrive. */
public interface WindowClock {
  /** Where a record falls. */
  enum Verdict {
    /** In the open window. */
    INSIDE,
    /** After it, so it must be closed first. */
    AFTER,
    /** Before its start. It joins it all the same. */
    LATE,
    /** So far before its start that the time has begun anew. The window must be closed first. */
    BACK,
    /** Nowhere, since it has no time. It joins the open window. */
    TIMELESS
  }

  /** The time of a reader's event, or {@link Event#NO_TIME}. */
  static long timeOf(EventReader reader) {
    long stamp = reader.time();
    return stamp == Event.NO_TIME ? stamp : reader.timeline().settle(stamp);
  }

  /** Places the next record; unless it is after the window, the window now holds it. */
  Verdict place(EventReader reader, long records);

  /** How many more records surely belong to the window, if they arrive with the last one. */
  long room(long records);

  /** Whether a window with this many records ends now, with no need to see another. */
  default boolean isFull(long records) {
    return false;
  }

  /** Nanoseconds until the window ends by itself; very many if only a record can end it. */
  default long nanosLeft() {
    return Long.MAX_VALUE;
  }

  /** The time for a rate between records that have none, or {@link Event#NO_TIME}. */
  default long arrival() {
    return Event.NO_TIME;
  }

  /** The time of the reader's record by this clock, or {@link Event#NO_TIME}. */
  default long now(EventReader reader) {
    return arrival();
  }

  /** Says that an alarm at this time of {@link #now} is about to end the window. */
  default void endAt(long now) {}

  /** When the window began, by the monotonic clock; 0 if that plays no part. */
  default long began() {
    return 0;
  }

  /** The label with the open window's span so far. */
  Label stamp(Label label, Timeline timeline);

  /** The same for a window that ends now, and begins the next. */
  Label end(Label label, Timeline timeline);

  /** Goes on with a window of an earlier process, and says whether its time allows that. */
  boolean resume(Label saved, long began);
}
