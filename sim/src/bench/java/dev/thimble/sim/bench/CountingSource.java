package dev.thimble.sim.bench;

import com.sun.management.ThreadMXBean;
import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Key;
import dev.thimble.agent.event.RecordWriter;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.event.ValueRun;
import dev.thimble.agent.source.LiveSource;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.function.Consumer;

/** Readings as fast as the agent takes them. It notes what its thread allocates meanwhile. */
final class CountingSource implements LiveSource, EventReader, ValueRun {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  // As many readings as one read of a pipe gives.
  private static final int BATCH = 4096;

  private final double[] batch = new double[BATCH];
  private final long events;
  private long count;
  private long allocatedAtHalf;
  private volatile long allocatedSinceHalf;

  CountingSource(long events) {
    this.events = events;
    Arrays.setAll(batch, index -> index);
  }

  /** Over the second half of the events, when all is loaded and compiled. */
  double bytesPerEvent() {
    return allocatedSinceHalf / (events / 2.0);
  }

  @Override
  public boolean next() {
    if (count >= events / 2 && allocatedAtHalf == 0) {
      allocatedAtHalf = THREADS.getCurrentThreadAllocatedBytes();
    } else if (count == events) {
      allocatedSinceHalf = THREADS.getCurrentThreadAllocatedBytes() - allocatedAtHalf;
    }
    return count++ < events;
  }

  @Override
  public double value() {
    return batch[(int) (count % BATCH)];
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

  @Override
  public ValueRun ahead() {
    return this;
  }

  @Override
  public int length() {
    return (int) Math.min(events - count, BATCH - start());
  }

  @Override
  public double[] values(int column) {
    return batch;
  }

  @Override
  public int start() {
    return (int) (count % BATCH) + 1;
  }

  @Override
  public void key(int index, Key into) {}

  @Override
  public int keyNumber(int index) {
    return -1;
  }

  @Override
  public long numbering() {
    return 0;
  }

  @Override
  public void pass(int records) {
    count += records;
  }
}
