package dev.thimble.agent.source.pi;

import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.source.sensor.SensorReader;
import dev.thimble.agent.support.InputException;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The seconds between a line's edges. The kernel times each edge, and nothing waits for the reader.
 * Every edge is an event, or is dropped from a full queue, or is the first and so skipped.
 */
final class EdgeReader extends SensorReader {
  static final EventShape SHAPE =
      new EventShape(EventKind.READINGS, true, List.of("interval"), "s");
  static final int QUEUE = 4096;

  private final Board.Edge wanted;
  private final Consumer<EdgeReader> onClose;
  private final long[] intervals = new long[QUEUE];
  private final long[] times = new long[QUEUE];
  private long added;
  private long taken;
  private long dropped;
  private long lastEdge;
  private boolean started;
  private boolean closed;

  private @Nullable InputException fault;

  EdgeReader(String source, Board.Edge wanted, Consumer<EdgeReader> onClose) {
    super(source, SHAPE);
    this.wanted = wanted;
    this.onClose = onClose;
  }

  /** Has {@link #next} throw, once it has handed over what it has. */
  synchronized void fail(InputException cause) {
    fault = cause;
    notifyAll();
  }

  synchronized void add(boolean rose, long nanos, long epochMillis) {
    if (wanted == (rose ? Board.Edge.FALLING : Board.Edge.RISING)) {
      return;
    }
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
      while (taken == added && !closed && fault == null) {
        wait();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    if (taken == added) {
      if (fault != null && !closed) {
        throw fault;
      }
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
    onClose.accept(this);
    synchronized (this) {
      closed = true;
      notifyAll();
    }
  }
}
