package dev.thimble.agent.window.series;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.random.BitSource;

/** Sees what a router does with each series, and may stand in for its window. */
public interface SeriesListener {
  /** Logs warnings, and stops at an event that does not fit. */
  SeriesListener PLAIN = new SeriesListener() {};

  /** Makes the window of a new series. */
  default Window open(SampleSpec spec, EventShape shape, BitSource bits) {
    return Window.open(spec, shape, bits);
  }

  /** A series is ready: new, or with the state of an earlier process. */
  default void began(Series series, boolean resumed) {}

  /** A series has taken an event. Must not allocate. */
  default void took(Series series, Event event) {}

  /** The series have taken so many events, whose values alone were looked at. */
  default void counted(long events) {}

  /** A series has counted a record as skipped. Must not allocate. */
  default void skipped() {}

  /** An event does not fit the declared widths or limits. If this returns, it counts as skipped. */
  default void refused(InputException fault) {
    throw fault;
  }

  /** A series has given its result. {@code last} tells the last one of a window. */
  default void closed(Series series, Summary result, boolean last) {}

  /** Something that the user should know. Each kind is told once. */
  default void warn(String warning) {
    Diagnostics.warn(warning);
  }
}
