package dev.thimble.agent.store.spool;

import dev.thimble.agent.summary.report.SeriesName;
import java.util.Arrays;

/**
 * A window, ready to send. It has no topic yet, so a spool follows a change of the configuration.
 *
 * @param series whose window it is
 * @param payload what the server gets
 */
public record Message(SeriesName series, byte[] payload) {
  private static final int OVERHEAD = 192;

  /** No less than it takes, in memory or on disk. */
  public long bytes() {
    long bytes = OVERHEAD + (long) payload.length;
    for (String name : series.names()) {
      bytes += 3L * name.length();
    }
    return bytes;
  }

  /** A payload holds its window's id, or a time that is made of it. */
  public boolean isSame(Message other) {
    return Arrays.equals(payload, other.payload);
  }
}
