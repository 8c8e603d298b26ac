package dev.thimble.agent.source.pi;

import dev.thimble.agent.support.InputException;
import java.util.List;

/** A thread that empties the kernel's short queue of a line's edges, and hands them to readers. */
final class EdgeWatcher implements Runnable {
  private static final long LOOK_NANOS = 200_000_000;

  /** The kernel has read the level within this time of an edge. */
  static final long SETTLED_NANOS = 1_000_000;

  private final Board.Line line;
  private final Board.Edge edge;
  private final long debounce;
  private final Thread thread = new Thread(this, "gpio");
  private volatile EdgeReader[] readers;
  private volatile boolean stopping;
  private boolean high;
  private boolean foundHigh;
  private long lastTime;
  private boolean unsteady;

  /** Takes over a line that was asked for {@code edge}, which must be both for a debounce. */
  EdgeWatcher(Board.Line line, Board.Edge edge, long debounceNanos, List<EdgeReader> readers) {
    this.line = line;
    this.edge = edge;
    debounce = debounceNanos;
    this.readers = readers.toArray(new EdgeReader[0]);
    high = line.isHigh();
    foundHigh = high;
  }

  void start() {
    thread.setDaemon(true);
    thread.start();
  }

  /** Whether it runs, and sees these edges. */
  boolean serves(Board.Edge wanted) {
    return !stopping && (edge == wanted || edge == Board.Edge.BOTH);
  }

  void setReaders(List<EdgeReader> all) {
    readers = all.toArray(new EdgeReader[0]);
  }

  /** Waits until the line is free. */
  void stop() {
    stopping = true;
    try {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void run() {
    try (line) {
      while (!stopping) {
        step();
      }
    } catch (InputException e) {
      stopping = true;
      for (EdgeReader reader : readers) {
        reader.fail(e);
      }
    }
  }

  /** Takes one edge, or waits a while for it. */
  void step() {
    long left = unsteady ? lastTime + debounce - line.now() : LOOK_NANOS;
    if (!line.awaitEdge(Math.max(0, Math.min(LOOK_NANOS, left)))) {
      if (left <= 0) {
        settle();
      }
      return;
    }
    long time = line.edgeTime();
    boolean rose = line.edgeRose();
    if (debounce > 0) {
      if (unsteady && time - lastTime >= debounce) {
        settle();
      }
      unsteady = true;
    } else if (edge == Board.Edge.BOTH) {
      // The kernel names an edge by the level that it finds later, and so gives both edges of a
      // short pulse one name. Edges alternate, and after a pause the level found is the true one.
      high = !(time - lastTime > SETTLED_NANOS ? foundHigh : high);
      handOver(time, high);
    } else {
      handOver(time, rose);
    }
    foundHigh = rose;
    lastTime = time;
  }

  private void settle() {
    unsteady = false;
    if (foundHigh != high) {
      high = foundHigh;
      handOver(lastTime, high);
    }
  }

  private void handOver(long time, boolean rose) {
    long epochMillis = System.currentTimeMillis() - (line.now() - time) / 1_000_000;
    for (EdgeReader reader : readers) {
      reader.add(rose, time, epochMillis);
    }
  }
}
