package dev.thimble.agent.output.forward;

import dev.thimble.agent.store.spool.Message;
import dev.thimble.agent.store.spool.Spool;
import dev.thimble.agent.support.Backoff;
import dev.thimble.agent.support.Clock;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.InputException;
import java.util.ArrayDeque;
import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The windows that were set aside. One is tried again at the start, and then ever more seldom; when
 * it gets through, the next follows at once. Thread-safe; the counts never wait for the disk.
 */
final class DeadLetters {
  private static final long FIRST_PAUSE_MILLIS = TimeUnit.SECONDS.toMillis(10);
  private static final long LONGEST_PAUSE_MILLIS = TimeUnit.HOURS.toMillis(6);

  private final String subject;
  private final Spool spool;
  private final Clock clock;
  private final FaultLog lossLog;
  private final Backoff backoff = new Backoff(FIRST_PAUSE_MILLIS, LONGEST_PAUSE_MILLIS);
  private long retryAt;
  private long unwritten;
  private boolean closed;
  private volatile long windows;
  private volatile long dropped;

  DeadLetters(String subject, Spool spool, Clock clock) {
    this.subject = subject;
    this.spool = spool;
    this.clock = clock;
    lossLog = new FaultLog(subject);
    retryAt = clock.monotonic();
    windows = spool.windows();
  }

  synchronized void add(Message window) {
    if (spool.windows() == 0) {
      retryAt = clock.monotonic() + backoff.nextNanos();
    }
    unwritten += store(window) ? 0 : 1;
    updateCounts();
  }

  /** How long until a retry is due. */
  synchronized long nanosToRetry() {
    return closed || spool.windows() == 0
        ? Long.MAX_VALUE
        : Math.max(0, retryAt - clock.monotonic());
  }

  /** The window to try now, if there is one. */
  synchronized @Nullable Message due() {
    Message window = nanosToRetry() == 0 ? spool.oldest().peek() : null;
    updateCounts();
    return window;
  }

  /** The window that was due got through. */
  synchronized void remove(Message window) {
    if (!closed) {
      spool.remove(window);
      backoff.reset();
      updateCounts();
    }
  }

  /** It did not, so it goes behind the others. */
  synchronized void postpone(Message window) {
    retryAt = clock.monotonic() + backoff.nextNanos();
    if (!closed && spool.windows() > 1 && store(window)) {
      spool.remove(window);
    }
    updateCounts();
  }

  /** At the end: logs what is kept, and adds what was lost, if anything. */
  synchronized void reportAtEnd(StringJoiner loss) {
    closed = true;
    long lost = dropped + (spool.isDurable() ? 0 : windows);
    if (lost > 0) {
      loss.add("lost " + Formatting.counted(lost, "window") + " that the server would not take");
    }
    if (windows > 0 && spool.isDurable()) {
      Diagnostics.warn(
          subject
              + ": kept "
              + Formatting.counted(windows, "window")
              + " that the server would not take, to try at the next start");
    }
  }

  long windows() {
    return windows;
  }

  long dropped() {
    return dropped;
  }

  private boolean store(Message window) {
    try {
      if (!closed) {
        spool.take(new ArrayDeque<>(List.of(window)));
      }
      return !closed;
    } catch (InputException e) {
      lossLog.report(e.getMessage() + "; windows that are set aside are lost");
      return false;
    }
  }

  private void updateCounts() {
    if (spool.dropped() + unwritten > dropped) {
      lossLog.report(
          "it has no room for more windows that are set aside, so the oldest are dropped");
    }
    windows = spool.windows();
    dropped = spool.dropped() + unwritten;
  }
}
