package dev.thimble.agent.support;

import java.util.concurrent.TimeUnit;

/**
 * Logs a lasting fault once, and its end once. One that comes and goes is logged at most every ten
 * minutes, so that it cannot fill a card. Thread-safe.
 */
public final class FaultLog {
  private static final long QUIET_NANOS = TimeUnit.MINUTES.toNanos(10);

  private final String subject;
  private long quietUntil = System.nanoTime();
  private boolean announced;

  /** Every line starts with {@code subject}. */
  public FaultLog(String subject) {
    this.subject = subject;
  }

  /** Notes that it failed. */
  public synchronized void report(String fault) {
    if (!announced && System.nanoTime() - quietUntil >= 0) {
      Log.warn(subject + ": " + fault);
      quietUntil = System.nanoTime() + QUIET_NANOS;
      announced = true;
    }
  }

  /** Notes that it worked. */
  public synchronized void clear() {
    if (announced) {
      Log.info(subject + ": it works again");
      announced = false;
    }
  }
}
