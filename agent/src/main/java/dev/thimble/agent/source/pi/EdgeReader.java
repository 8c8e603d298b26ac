package dev.thimble.agent.source.pi;

import com.pi4j.io.gpio.digital.DigitalInput;
import com.pi4j.io.gpio.digital.DigitalState;
import com.pi4j.io.gpio.digital.DigitalStateChangeEvent;
import com.pi4j.io.gpio.digital.DigitalStateChangeListener;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.source.sensor.SensorReader;
import org.jspecify.annotations.Nullable;

/**
 * The seconds between a line's edges. Pi4J's thread times each edge and never waits for the reader.
 * Every edge is an event, or is dropped from a full queue, or is the first and so skipped.
 */
final class EdgeReader extends SensorReader implements DigitalStateChangeListener {
  static final EventShape SHAPE = new EventShape(false, true, "interval");
  static final int QUEUE = 4096;

  private final DigitalInput line;
  private final @Nullable DigitalState only;
  private final long[] intervals = new long[QUEUE];
  private final long[] times = new long[QUEUE];
  private long added;
  private long taken;
  private long dropped;
  private long lastEdge;
  private boolean started;
  private boolean closed;

  /** Counts the edges that lead to {@code only}, or all if that is null. */
  EdgeReader(String source, DigitalInput line, @Nullable DigitalState only) {
    super(source, SHAPE);
    this.line = line;
    this.only = only;
  }

  @Override
  @SuppressWarnings("rawtypes") // Pi4J declares the parameter so.
  public void onDigitalStateChange(DigitalStateChangeEvent event) {
    if (only == null || event.state() == only) {
      add(System.nanoTime(), System.currentTimeMillis());
    }
  }

  private synchronized void add(long nanos, long epochMillis) {
    if (!started) {
      started = true;
      skip(1, "the first edge only starts the clock");
    } else if (added - taken == QUEUE) {
      dropped++;
    } else {
      int slot = (int) (added++ % QUEUE);
      intervals[slot] = nanos - lastEdge;
      times[slot] = epochMillis;
      notifyAll();
    }
    lastEdge = nanos;
  }

  @Override
  public synchronized boolean next() {
    try {
      while (taken == added && !closed) {
        wait();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    if (taken == added) {
      return false;
    }
    int slot = (int) (taken++ % QUEUE);
    show(intervals[slot] / 1e9, times[slot]);
    return true;
  }

  @Override
  public synchronized long dropped() {
    return dropped;
  }

  @Override
  public void close() {
    line.removeListener(this);
    synchronized (this) {
      closed = true;
      notifyAll();
    }
  }
}
