package dev.thimble.agent.run;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.ReaderView;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.window.WindowClock;

/** A reader whose stamps are already times, since a window outlives readers. */
final class SettledReader extends ReaderView {
  private static final Timeline UNZONED = Timeline.settled(false);

  private final EventReader reader;

  SettledReader(EventReader reader) {
    this.reader = reader;
  }

  @Override
  protected EventReader current() {
    return reader;
  }

  @Override
  public long time() {
    return WindowClock.timeOf(reader);
  }

  @Override
  public Timeline timeline() {
    return reader.timeline().zoned() ? Timeline.UTC : UNZONED;
  }
}
