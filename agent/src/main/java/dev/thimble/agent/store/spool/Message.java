package dev.thimble.agent.store.spool;

import dev.thimble.agent.store.snapshot.SpecCodec;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.summary.report.SeriesName;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import java.util.Arrays;

/**
 * A window, ready to send. It has no topic yet, so a spool follows a change of the configuration.
 *
 * @param series whose window it is
 * @param payload what the server gets
 */
public record Message(SeriesName series, byte[] payload) {
  private static final int OVERHEAD = 192;

  /** For a spool whose windows are encoded only when they are sent: the whole result. */
  public static Message holding(Report window) {
    ByteWriter out = new ByteWriter().count(ByteReader.VERSION);
    return new Message(SeriesName.of(window), SpecCodec.writeReport(out, window).toArray());
  }

  /** The result in the payload of such a message. A bad one is an IllegalArgumentException. */
  public static Report windowIn(byte[] payload) {
    ByteReader in =
        new ByteReader(payload, (int) new ByteReader(payload).count(ByteReader.VERSION));
    in.count();
    return SpecCodec.readReport(in);
  }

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
