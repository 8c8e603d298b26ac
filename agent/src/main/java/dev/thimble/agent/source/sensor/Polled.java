package dev.thimble.agent.source.sensor;

import dev.thimble.agent.event.EventReader;

/** A reader that reads its sensor once in each {@link #next}, which says if that gave an event. */
public interface Polled extends EventReader {
  /** Counts polls that were due after the last one, and were not made. */
  void miss(long polls);
}
