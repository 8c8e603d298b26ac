package dev.thimble.agent.run.check;

import dev.thimble.agent.config.Config;
import dev.thimble.agent.config.OutputConfig;
import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.source.packets.PacketSource;
import dev.thimble.agent.source.sensor.PolledSource;
import dev.thimble.agent.window.series.Series;
import dev.thimble.agent.window.spec.SampleSpec;
import org.jspecify.annotations.Nullable;

/**
 * The most heap that a configuration can take: its open windows with all their keys in use, and the
 * closed ones that wait while its outputs are slow or down.
 */
public final class HeapNeed {
  private static final long MEGABYTE = 1 << 20;
  private static final long AGENT_BYTES = 3 * MEGABYTE;
  private static final long OBJECTS_OF_A_SERIES = 3 << 10;
  private static final long BYTES_OF_A_RESULT_ITEM = 36;
  private static final long BYTES_OF_A_RESULT = 3 << 10;
  private static final long BYTES_OF_A_BIN = 24;
  private static final long BYTES_OF_A_FLOW = Flow.WORDS * Long.BYTES;

  private HeapNeed() {}

  /** What to change, or null if this JVM's heap holds them. */
  public static @Nullable String shortfall(Config config) {
    long heap = Runtime.getRuntime().maxMemory();
    String advice =
        "; raise it, as in JAVA_OPTS=-Xmx%sm, or choose smaller sizes, a larger error or fewer keys";
    try {
      long need = megabytesOf(config);
      return need <= heap / MEGABYTE
          ? null
          : "its windows need about "
              + need
              + " MB, and the heap has "
              + heap / MEGABYTE
              + " MB"
              + advice.replace("%s", "" + toAskFor(need));
    } catch (OutOfMemoryError e) {
      return "one window alone needs more than the heap's "
          + heap / MEGABYTE
          + " MB"
          + advice.replace("%s", "" + 4 * heap / MEGABYTE);
    }
  }

  /** The heap, in MiB, that is enough. */
  public static long megabytesOf(Config config) {
    double total = AGENT_BYTES;
    double largestSaved = 0;
    double largestClosed = 0;
    for (StreamConfig stream : config.streams()) {
      SampleSpec spec = stream.spec();
      Series series = TypicalWindow.emptySeries(stream);
      boolean packets = series.shape().kind().hasFlow();
      double results = (double) spec.mostResults();
      double events = spec.columns() * eventsInWindow(stream);
      double items = Math.min(results * spec.options().size(), events);
      double records =
          spec.keepsRecords() && packets ? items * PacketSource.recordBytes(stream.source()) : 0;
      double open =
          results * ((double) series.stateBits() / Byte.SIZE + OBJECTS_OF_A_SERIES) + 2 * records;
      double closed =
          Math.min(results, events) * BYTES_OF_A_RESULT
              + items * (BYTES_OF_A_RESULT_ITEM + (packets ? BYTES_OF_A_FLOW : 0))
              + Math.min(
                  results * (double) series.censusBits() / Byte.SIZE, events * BYTES_OF_A_BIN)
              + records
              + (double) spec.attachedBytes(series.shape());
      // The JSON of attached records holds them twice more, in base64.
      total += open + closed + 3.0 * (double) spec.attachedBytes(series.shape());
      // A pipe or a file closes windows as fast as they are taken: one batch waits to be taken, and
      // one to be handed on.
      total += stream.source().canWait() ? 2 * MEGABYTE + closed : 0;
      largestSaved = Math.max(largestSaved, open);
      largestClosed = Math.max(largestClosed, closed);
    }
    // Outputs share the windows that wait, but each has one in hand.
    double buffer = 0;
    for (OutputConfig output : config.outputs()) {
      buffer = Math.max(buffer, (double) output.bufferBytes());
      total += largestClosed + (double) output.plan().heapBytes(config.state() != null);
    }
    total += Math.max(buffer, largestClosed);
    // A checkpoint is a copy of one stream, and then that copy in its frame.
    return (long) Math.ceil((total + (config.state() == null ? 0 : 2.5 * largestSaved)) / MEGABYTE);
  }

  /** The value of {@code -Xmx} that gives such a heap, and room to collect it. */
  public static long toAskFor(long megabytes) {
    return megabytes + (megabytes + 3) / 4;
  }

  private static double eventsInWindow(StreamConfig stream) {
    if (stream.rule().events() > 0) {
      return (double) stream.rule().events();
    }
    return stream.source() instanceof PolledSource sensor
        ? 1 + (double) stream.rule().nanos() / (double) sensor.periodNanos()
        : Double.POSITIVE_INFINITY;
  }
}
