package dev.thimble.agent.support;

import org.jspecify.annotations.Nullable;

/**
 * What the programs tell their user beside the results: one line each, on standard error, which the
 * journal stamps. Users' text in a line cannot steer a terminal or forge another line.
 *
 * <p>A logging library would add nothing to that, and the smallest took a tenth of a short run.
 */
public final class Log {
  private static final ThreadLocal<@Nullable Listener> LISTENER = new ThreadLocal<>();

  /** Takes a thread's lines in place of standard error. */
  public interface Listener {
    void take(String line, boolean warning);
  }

  private Log() {}

  /** Tells of a choice, or of progress. */
  public static void info(String line) {
    write(line, false);
  }

  /** Tells of a fault that does not end the run. */
  public static void warn(String line) {
    write(line, true);
  }

  /** Sends this thread's lines to {@code listener}; null sends them to standard error again. */
  public static void divert(@Nullable Listener listener) {
    LISTENER.set(listener);
  }

  private static void write(String line, boolean warning) {
    Listener listener = LISTENER.get();
    if (listener == null) {
      System.err.println(Printable.of(line));
    } else {
      listener.take(Printable.of(line), warning);
    }
  }
}
