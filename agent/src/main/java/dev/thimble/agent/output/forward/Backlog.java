package dev.thimble.agent.output.forward;

import dev.thimble.agent.store.spool.Message;
import dev.thimble.agent.store.spool.Spool;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.Formatting;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.TimeUnit;

/**
 * The windows that the server has not acknowledged: the spool's, and behind them the unspooled
 * ones, which the checkpoint still holds. While the server keeps up, none reaches the spool, and
 * the card is spared. Thread-safe; the counts never wait for the disk.
 */
final class Backlog {
  // Less than the time after which the agent takes an output for stuck.
  private static final long LONGEST_WAIT = TimeUnit.SECONDS.toNanos(3);
  private static final long BATCH_BYTES = 128 << 10;

  private final String subject;
  private final Spool spool;
  private final FaultLog overflow;
  private final Deque<Message> unspooled = new ArrayDeque<>();
  // Until the first try has failed, the server is taken to be there.
  private boolean connected = true;
  private boolean woken;
  private boolean stopping;
  private boolean closed;
  private long dropsLogged;
  private volatile long spooledWindows;
  private volatile long spooledBytes;
  private volatile long droppedWindows;

  Backlog(String subject, Spool spool) {
    this.subject = subject;
    this.spool = spool;
    overflow = new FaultLog(subject);
    updateCounts();
  }

  synchronized void offer(List<Message> windows) {
    unspooled.addAll(windows);
    wake();
  }

  /**
   * Returns once every unspooled window is acknowledged or spooled. A full disk is an
   * InputException.
   */
  synchronized void awaitSentOrSpooled() {
    long start = System.nanoTime();
    boolean timeLeft = true;
    while (timeLeft && !closed && connected && !unspooled.isEmpty() && isWorthWaiting()) {
      timeLeft = await(start, LONGEST_WAIT);
    }
    long before = spool.dropped();
    try {
      spool.take(unspooled);
    } finally {
      if (spool.dropped() > before) {
        overflow.report(
            "its spool of " + spool.limit() + " bytes is full, so its oldest windows are dropped");
      }
      updateCounts();
    }
  }

  /** The oldest windows, if any wait. */
  synchronized List<Message> next(int most) {
    List<Message> batch = new ArrayList<>();
    if (closed) {
      return batch;
    }
    long bytes = 0;
    for (Message window : spool.oldest().isEmpty() ? unspooled : spool.oldest()) {
      if (batch.size() == most || bytes >= BATCH_BYTES) {
        break;
      }
      batch.add(window);
      bytes += window.bytes();
    }
    updateCounts();
    return batch;
  }

  /** Forgets a window, which may have been spooled or dropped since it was sent. */
  synchronized void remove(Message window) {
    if (closed) {
      return;
    }
    if (spool.windows() > 0) {
      spool.remove(window);
    } else if (!unspooled.isEmpty() && unspooled.element().isSame(window)) {
      unspooled.remove();
    }
    if (spool.windows() == 0 && spool.dropped() > dropsLogged) {
      Diagnostics.warn(
          subject
              + ": caught up, but dropped "
              + Formatting.counted(spool.dropped() - dropsLogged, "window"));
      dropsLogged = spool.dropped();
      overflow.clear();
    }
    updateCounts();
  }

  /** Whether there is nothing more to send in this run. */
  synchronized boolean isEmpty() {
    return closed || (unspooled.isEmpty() && spool.windows() == 0);
  }

  synchronized void setConnected(boolean now) {
    connected = now;
    notifyAll();
  }

  /** Makes {@link #rest} return. */
  synchronized void wake() {
    woken = true;
    notifyAll();
  }

  synchronized boolean isClosed() {
    return closed;
  }

  /** Waits until the time passes, windows come, it is woken or the agent stops. */
  synchronized void rest(long nanos) {
    long start = System.nanoTime();
    boolean timeLeft = true;
    while (timeLeft && !stopping && !woken) {
      timeLeft = await(start, nanos);
    }
    woken = false;
  }

  synchronized void stop() {
    stopping = true;
    notifyAll();
  }

  synchronized boolean isStopping() {
    return stopping;
  }

  /** From now on nothing leaves the spool, whose folder may soon be another agent's. */
  synchronized void close() {
    closed = true;
    notifyAll();
  }

  /** At the end: logs what is kept, and adds what was lost, if anything. */
  synchronized void reportAtEnd(StringJoiner loss) {
    reportAtEnd(subject, spool.windows(), spool.dropped(), spool.isDurable(), loss);
  }

  static void reportAtEnd(
      String subject, long windows, long dropped, boolean durable, StringJoiner loss) {
    if (dropped > 0) {
      loss.add("its spool dropped " + Formatting.counted(dropped, "window"));
    }
    if (windows > 0 && durable) {
      Diagnostics.info(
          subject
              + ": kept "
              + Formatting.counted(windows, "window")
              + " in the spool for the next start");
    } else if (windows > 0) {
      loss.add(
          "lost "
              + Formatting.counted(windows, "window")
              + " that the server never got; with state = \"FOLDER\" they would be kept");
    }
  }

  long spooledWindows() {
    return spooledWindows;
  }

  long spooledBytes() {
    return spooledBytes;
  }

  long droppedWindows() {
    return droppedWindows;
  }

  // Waiting saves a write if the spool is empty, and a drop if it is full.
  private boolean isWorthWaiting() {
    long bytes = spool.bytes();
    for (Message window : unspooled) {
      bytes += window.bytes();
    }
    return spool.windows() == 0 || bytes > spool.limit();
  }

  // Returns whether there was time left to wait.
  private synchronized boolean await(long start, long nanos) {
    long left = nanos - (System.nanoTime() - start);
    try {
      TimeUnit.NANOSECONDS.timedWait(this, left);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
    return left > 0;
  }

  private synchronized void updateCounts() {
    spooledWindows = spool.windows();
    spooledBytes = spool.bytes();
    droppedWindows = spool.dropped();
    notifyAll();
  }
}
