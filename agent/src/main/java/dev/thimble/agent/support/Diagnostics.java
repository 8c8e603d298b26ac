package dev.thimble.agent.support;

import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.tinylog.Level;
import org.tinylog.Logger;

/**
 * The one sink for all that the programs tell their user beside the results, a line at a time.
 * Users' text in a line cannot steer a terminal or forge another line.
 *
 * <p>Lines go to plain standard error until {@link #startLog}, and to tinylog after it. {@code
 * sample} never starts the log, since loading it would take a quarter of a short run.
 */
public final class Diagnostics {
  /** The levels of the log, from the most severe. */
  public static final List<String> LEVELS = List.of("error", "warn", "info", "debug", "trace");

  private static final String VARIABLE = "THIMBLE_LOG_LEVEL";
  private static final ThreadLocal<@Nullable Listener> LISTENER = new ThreadLocal<>();

  private static volatile boolean logging;
  private static volatile boolean verbose;

  /** Takes a thread's lines in place of the log. */
  public interface Listener {
    void take(String line, boolean warning);
  }

  private Diagnostics() {}

  /** Sends all later lines to tinylog. A null level leaves the choice to the environment. */
  public static void startLog(@Nullable String level) {
    String chosen = level == null ? System.getenv(VARIABLE) : level;
    if (chosen != null && !chosen.isEmpty()) {
      chosen = chosen.toLowerCase(Locale.ROOT);
      if (!LEVELS.contains(chosen)) {
        throw new UsageException(Printable.of(Nearest.refusal("log level", chosen, LEVELS)));
      }
      System.setProperty("tinylog.level", chosen);
      verbose = LEVELS.indexOf(chosen) > LEVELS.indexOf("info");
      if (verbose) {
        System.setProperty("tinylog.level@com.pi4j", chosen);
      }
    }
    logging = true;
  }

  /** Tells of a step that matters only to someone who hunts a fault. */
  public static void debug(String line) {
    // Asking tinylog would load it, which an agent with nothing to say is spared.
    if (verbose) {
      Logger.debug(Printable.of(line));
    }
  }

  /** Tells of a choice, or of progress. */
  public static void info(String line) {
    write(line, false);
  }

  /** Tells of a fault that does not end the run. */
  public static void warn(String line) {
    write(line, true);
  }

  /** Prints the fault that ends the run, whatever the level. It may have several lines. */
  public static void fatal(String lines, PrintWriter err) {
    String priority = logging ? JournalWriter.priority(Level.ERROR) : "";
    err.println(priority + lines.replace("\n", "\n" + priority));
    err.flush();
  }

  /** Sends this thread's lines to {@code listener}; null ends that. */
  public static void divert(@Nullable Listener listener) {
    LISTENER.set(listener);
  }

  private static void write(String line, boolean warning) {
    Listener listener = LISTENER.get();
    if (listener != null) {
      listener.take(Printable.of(line), warning);
    } else if (!logging) {
      System.err.println(Printable.of(line));
    } else if (warning) {
      Logger.warn(Printable.of(line));
    } else {
      Logger.info(Printable.of(line));
    }
  }
}
