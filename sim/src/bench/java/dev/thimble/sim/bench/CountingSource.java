package dev.thimble.sim.bench;

import com.sun.management.ThreadMXBean;
import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.RecordWriter;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.source.LiveSource;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.util.function.Consumer;

/** Readings as fast as the agent takes them. It notes what its thread allocates meanwhile. */
final class CountingSource implements LiveSource, EventReader {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  private final long events;
  private long count;
  private long allocatedAtHalf;
  private volatile long allocatedSinceHalf;

  CountingSource(long events) {
    this.events = events;
  }

  /** Over the second half of the events, when all is loaded and compiled. */
  double bytesPerEvent() {
    return allocatedSinceHalf / (events / 2.0);
  }

  @Override
  public boolean next() {
    if (count == events / 2) {
      allocatedAtHalf = THREADS.getCurrentThreadAllocatedBytes();
    } else if (count == events) {
      allocatedSinceHalf = THREADS.getCurrentThreadAllocatedBytes() - allocatedAtHalf;
    }
    return count++ < events;
  }

  @Override
  public double value() {
    return count & 4095;
  }

  @Override
  public long time() {
    return count;
  }

  @Override
  public EventReader open() {
    return this;
  }

  @Override
  public boolean isFinite() {
    return true;
  }

  @Override
  public boolean canWait() {
    return true;
  }

  @Override
  public EventShape shape() {
    return new EventShape(EventKind.READINGS, true, "count");
  }

  @Override
  public String check(Consumer<EventShape> admit) {
    return events + " readings";
  }

  @Override
  public String place() {
    return "reading " + count;
  }

  @Override
  public Timeline timeline() {
    return Timeline.UTC;
  }

  @Override
  public long skipped() {
    return 0;
  }

  @Override
  public String firstSkipped() {
    return null;
  }

  @Override
  public RecordWriter newWriter(OutputStream out) {
    throw new UnsupportedOperationException("readings have no records");
  }

  @Override
  public void close() {}
}
