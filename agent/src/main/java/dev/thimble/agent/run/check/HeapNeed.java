package dev.thimble.agent.run.check;

import dev.thimble.agent.config.Config;
import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.source.sensor.PolledSource;
import dev.thimble.agent.support.UsageException;
import dev.thimble.agent.window.series.Series;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.random.SeededBits;
import org.jspecify.annotations.Nullable;

/** The most heap that a configuration's windows can take, with all their keys in use. */
public final class HeapNeed {
  private static final long MEGABYTE = 1 << 20;
  private static final long AGENT_BYTES = 3 * MEGABYTE;
  private static final long OBJECTS_OF_A_SERIES = 3 << 10;
  private static final long BYTES_OF_A_RESULT_ITEM = 36;
  private static final long BYTES_OF_A_FLOW = Flow.WORDS * Long.BYTES;

  private HeapNeed() {}

  /** What to change, or null if this JVM's heap holds them. */
  public static @Nullable String shortfall(Config config) {
    long heap = Runtime.getRuntime().maxMemory();
    String advice =
        "; raise it, as in JAVA_OPTS=-Xmx%sm, or choose smaller sizes, a larger error or fewer keys";
    try {
      long need = (long) Math.ceil(bytesOf(config) / MEGABYTE);
      return need <= heap / MEGABYTE
          ? null
          : "its windows need about "
              + need
              + " MB, and the heap has "
              + heap / MEGABYTE
              + " MB"
              + advice.replace("%s", "" + (need + need / 4));
    } catch (OutOfMemoryError e) {
      return "one window alone needs more than the heap's "
          + heap / MEGABYTE
          + " MB"
          + advice.replace("%s", "" + 4 * heap / MEGABYTE);
    }
  }

  private static double bytesOf(Config config) {
    double total = AGENT_BYTES;
    double largest = 0;
    for (StreamConfig stream : config.streams()) {
      SampleSpec spec = stream.spec();
      Series series = sample(stream);
      double open =
          (double) spec.mostResults() * (series.stateBits() / Byte.SIZE + OBJECTS_OF_A_SERIES);
      double items =
          Math.min(
              (double) spec.mostResults() * spec.options().size(),
              spec.columns() * eventsInWindow(stream));
      total +=
          open
              + items
                  * (BYTES_OF_A_RESULT_ITEM
                      + (series.shape().kind().hasFlow() ? BYTES_OF_A_FLOW : 0));
      // A closed window holds a copy of its records, and its JSON two more in base64.
      total += 4.0 * spec.attachedBytes(series.shape());
      largest = Math.max(largest, open);
    }
    // A checkpoint is a copy of one stream, and then that copy in its frame.
    return total + (config.state() == null ? 0 : 2.5 * largest);
  }

  private static Series sample(StreamConfig stream) {
    EventShape known = stream.likelyShape();
    SampleSpec spec = stream.spec().ofColumn(0);
    try {
      return Series.open(
          spec,
          known == null ? new EventShape(EventKind.READINGS, true, "value") : known.ofColumn(0),
          new SeededBits(0));
    } catch (UsageException e) {
      return Series.open(
          spec, new EventShape(EventKind.PACKETS, true, "length"), new SeededBits(0));
    }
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
