package dev.thimble.sim.spark.read;

import dev.thimble.sim.spark.tree.Diagnostic;
import org.jspecify.annotations.Nullable;
import org.tinylog.Level;
import org.tinylog.format.MessageFormatter;
import org.tinylog.provider.ContextProvider;
import org.tinylog.provider.LoggingProvider;
import org.tinylog.provider.NopContextProvider;

/**
 * The job's tinylog back end. What a reader logs, such as that a file is cut off, goes to the
 * driver as a note; in an executor's log nobody would see it.
 */
public final class ReaderLog implements LoggingProvider {
  private static final ThreadLocal<@Nullable OutputBuffer> TARGET = new ThreadLocal<>();

  static void sendTo(OutputBuffer spool) {
    TARGET.set(spool);
  }

  static void stop() {
    TARGET.remove();
  }

  @Override
  public ContextProvider getContextProvider() {
    return new NopContextProvider();
  }

  @Override
  public Level getMinimumLevel() {
    return Level.INFO;
  }

  @Override
  public Level getMinimumLevel(String tag) {
    return Level.INFO;
  }

  @Override
  public boolean isEnabled(int depth, String tag, Level level) {
    return level.compareTo(Level.INFO) >= 0;
  }

  @Override
  public boolean isEnabled(String logger, String tag, Level level) {
    return isEnabled(0, tag, level);
  }

  @Override
  public void log(
      int depth,
      String tag,
      Level level,
      @Nullable Throwable fault,
      @Nullable MessageFormatter formatter,
      @Nullable Object message,
      Object... arguments) {
    OutputBuffer spool = TARGET.get();
    if (spool != null && isEnabled(depth, tag, level)) {
      String text = String.valueOf(message);
      spool.note(
          level == Level.INFO ? Diagnostic.Kind.REMARK : Diagnostic.Kind.WARNING,
          formatter == null ? text : formatter.format(text, arguments));
    }
  }

  @Override
  public void log(
      String logger,
      String tag,
      Level level,
      @Nullable Throwable fault,
      @Nullable MessageFormatter formatter,
      @Nullable Object message,
      Object... arguments) {
    log(0, tag, level, fault, formatter, message, arguments);
  }

  @Override
  public void shutdown() {}
}
