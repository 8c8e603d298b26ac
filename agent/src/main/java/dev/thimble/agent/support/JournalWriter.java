package dev.thimble.agent.support;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.EnumSet;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.tinylog.Level;
import org.tinylog.core.LogEntry;
import org.tinylog.core.LogEntryValue;
import org.tinylog.writers.Writer;

/**
 * tinylog's way to standard error. If that leads to the journal, a line begins with its syslog
 * priority, as in {@code <4>}, which the journal strips and files it under. See sd-daemon(3).
 */
public final class JournalWriter implements Writer {
  private static final boolean TO_JOURNAL = isJournal(System.getenv("JOURNAL_STREAM"));

  /** As tinylog makes it. It has no settings. */
  public JournalWriter(Map<String, String> unused) {}

  static String priority(Level level) {
    if (!TO_JOURNAL) {
      return "";
    }
    return switch (level) {
      case ERROR -> "<3>";
      case WARN -> "<4>";
      case INFO -> "<6>";
      default -> "<7>";
    };
  }

  @Override
  public Collection<LogEntryValue> getRequiredLogEntryValues() {
    return EnumSet.of(LogEntryValue.LEVEL, LogEntryValue.MESSAGE, LogEntryValue.EXCEPTION);
  }

  @Override
  public void write(LogEntry entry) {
    String cause = entry.getException() == null ? "" : ": " + entry.getException();
    System.err.println(priority(entry.getLevel()) + Printable.of(entry.getMessage() + cause));
  }

  @Override
  public void flush() {}

  @Override
  public void close() {}

  // A terminal that a service started inherits the variable too, so it must name this very stream.
  private static boolean isJournal(@Nullable String deviceAndInode) {
    if (deviceAndInode == null) {
      return false;
    }
    try {
      Map<String, Object> err = Files.readAttributes(Path.of("/proc/self/fd/2"), "unix:dev,ino");
      return deviceAndInode.equals(err.get("dev") + ":" + err.get("ino"));
    } catch (IOException | UnsupportedOperationException e) {
      return false;
    }
  }
}
