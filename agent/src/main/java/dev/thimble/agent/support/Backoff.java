package dev.thimble.agent.support;

import java.util.concurrent.TimeUnit;

/** Pauses that double after each failure, up to a limit. Not thread-safe. */
public final class Backoff {
  private final long first;
  private final long longest;
  private long next;

  /** The first pause and the longest, in milliseconds. */
  public Backoff(long firstMillis, long longestMillis) {
    first = TimeUnit.MILLISECONDS.toNanos(firstMillis);
    longest = TimeUnit.MILLISECONDS.toNanos(longestMillis);
    next = first;
  }

  /** The nanoseconds to pause after one more failure. */
  public long nextNanos() {
    long pause = next;
    next = Math.min(longest, 2 * pause);
    return pause;
  }

  /** The same after a try that lasted this long. One that outlasted every pause had worked. */
  public long nextNanosAfter(long lastedNanos) {
    if (lastedNanos > longest) {
      reset();
    }
    return nextNanos();
  }

  /** Starts again from the first pause. */
  public void reset() {
    next = first;
  }
}
