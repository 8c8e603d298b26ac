package dev.thimble.agent.run.stream;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.ReaderView;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.event.ValueRun;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.support.Clock;
import dev.thimble.agent.window.clock.WindowClock;
import org.jspecify.annotations.Nullable;

/**
 * A reader whose stamps are already times, since a window outlives readers. A device's lines that
 * have no time get that of their arrival; a file's or a pipe's may be old, and get none.
 */
final class SettledReader extends ReaderView {
  private static final Timeline UNZONED = Timeline.settled(false);

  private final EventReader reader;
  private final @Nullable Clock arrivals;
  private long arrival;

  SettledReader(EventReader reader, LiveSource source, Clock clock) {
    this.reader = reader;
    arrivals = source.canWait() || source.shape() != null || reader.shape().timed() ? null : clock;
  }

  @Override
  protected EventReader current() {
    return reader;
  }

  @Override
  public boolean next() {
    boolean more = reader.next();
    arrival = arrivals == null ? NO_TIME : arrivals.wall();
    return more;
  }

  @Override
  public EventShape shape() {
    EventShape own = reader.shape();
    return arrivals == null
        ? own
        : new EventShape(own.kind(), true, own.columns(), own.unit(), own.recordBytes());
  }

  @Override
  public long time() {
    return arrivals == null ? WindowClock.timeOf(reader) : arrival;
  }

  @Override
  public Timeline timeline() {
    return arrivals != null || reader.timeline().zoned() ? Timeline.UTC : UNZONED;
  }

  @Override
  public @Nullable ValueRun ahead() {
    return reader.ahead();
  }

  @Override
  public boolean hasReady() {
    return reader.hasReady();
  }
}
