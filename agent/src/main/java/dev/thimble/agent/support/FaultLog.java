package dev.thimble.agent.support;

import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the repeats of one subject's faults from {@link Diagnostics}. A lasting fault is logged
 * once, and its end once. One that comes and goes is logged at most every ten minutes, so that it
 * cannot fill a card. Thread-safe.
 */
public final class FaultLog {
  private static final long QUIET_NANOS = TimeUnit.MINUTES.toNanos(10);
  private static final int MOST_CAUSES = 4;

  private final String subject;
  private final Set<String> recentCauses = new HashSet<>();
  private long quietUntil = System.nanoTime();
  private @Nullable String lastingCause;
  private volatile Health health = Health.WELL;

  /**
   * How its subject is, whatever was logged.
   *
   * @param failing whether its last try failed
   * @param lastError the words of its last failure, if it has had one
   */
  public record Health(boolean failing, @Nullable String lastError) {
    public static final Health WELL = new Health(false, null);

    /** The one that has more to tell. */
    public Health or(Health other) {
      return failing || (!other.failing && lastError != null) ? this : other;
    }
  }

  /** Every line starts with {@code subject}. */
  public FaultLog(String subject) {
    this.subject = subject;
  }

  /** Notes one more fault of a kind. The first stands for all, however their words differ. */
  public void report(String fault) {
    note("", fault);
  }

  /** Notes a failed try. A new cause is logged too, up to four in ten minutes. */
  public void reportCause(String cause) {
    note(cause, cause);
  }

  /** Notes that it worked. */
  public synchronized void clear() {
    health = health.failing ? new Health(false, health.lastError) : health;
    if (lastingCause != null) {
      Diagnostics.info(subject + ": it works again");
      lastingCause = null;
    }
  }

  /** Never waits for the log. */
  public Health health() {
    return health;
  }

  private synchronized void note(String cause, String line) {
    health = new Health(true, line);
    if (cause.equals(lastingCause)) {
      return;
    }
    if (System.nanoTime() - quietUntil >= 0) {
      recentCauses.clear();
      quietUntil = System.nanoTime() + QUIET_NANOS;
    }
    if (recentCauses.size() < MOST_CAUSES && recentCauses.add(cause)) {
      Diagnostics.warn(subject + ": " + line);
      lastingCause = cause;
    }
  }
}
