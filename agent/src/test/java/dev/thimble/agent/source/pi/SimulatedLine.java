package dev.thimble.agent.source.pi;

import dev.thimble.agent.source.Live;
import dev.thimble.agent.support.InputException;
import java.util.concurrent.locks.LockSupport;

/** A line that starts low, with the kernel's queue of its edges, on a clock that the test moves. */
final class SimulatedLine implements Board.Line {
  private static final long START = 1_000_000_000_000L;

  final Board.Edge edge;
  final Board.Pull pull;
  volatile boolean held = true;
  volatile boolean broken;
  private final long[] times = new long[1 << 18];
  private final boolean[] names = new boolean[times.length];
  private volatile int added;
  private volatile int taken;
  private volatile int finished;
  private volatile long now = START;
  private boolean high;

  SimulatedLine(Board.Edge edge, Board.Pull pull) {
    this.edge = edge;
    this.pull = pull;
  }

  /** Changes the level after each of these pauses, slowly enough for the kernel to name it. */
  void toggleAfter(long... nanos) {
    for (long pause : nanos) {
      toggle(pause, !high);
    }
  }

  /** Changes the level many times, and waits until all is handed over. */
  void toggle(int edges) {
    for (int i = 0; i < edges; i++) {
      toggle(10_000, !high);
    }
    Live.await(() -> finished == added);
  }

  /** A pulse that is over before the kernel reads the level, so that both edges get one name. */
  void shortPulseAfter(long nanos, long width) {
    boolean rest = high;
    toggle(nanos, rest);
    toggle(width, rest);
  }

  void toggle(long pause, boolean foundHigh) {
    high = !high;
    long time = now + pause;
    if (edge != (high ? Board.Edge.FALLING : Board.Edge.RISING)) {
      times[added] = time;
      names[added] = edge == Board.Edge.BOTH ? foundHigh : high;
      added = added + 1;
    }
    now = time;
  }

  void pass(long nanos) {
    now = now + nanos;
  }

  @Override
  public boolean isHigh() {
    return false;
  }

  @Override
  public boolean awaitEdge(long nanos) {
    finished = taken;
    if (broken) {
      throw new InputException("the line cannot be read");
    }
    if (taken == added) {
      LockSupport.parkNanos(100_000);
      return false;
    }
    taken = taken + 1;
    return true;
  }

  @Override
  public long edgeTime() {
    return times[taken - 1];
  }

  @Override
  public boolean edgeRose() {
    return names[taken - 1];
  }

  @Override
  public long now() {
    return now;
  }

  @Override
  public void close() {
    held = false;
  }
}
