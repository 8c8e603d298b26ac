package dev.thimble.agent.window;

import dev.thimble.agent.entropy.StreamEntropy;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.window.clock.EventClock;
import dev.thimble.agent.window.clock.WindowClock;
import dev.thimble.agent.window.series.SeriesListener;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.agent.window.spec.WindowRule;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads a trace to its end, and hands over each window's results. */
public final class TraceWindows {
  private final EventReader reader;
  private final StreamEntropy entropy;
  private final Consumer<List<Summary>> sink;
  private long skippedBefore;
  private long droppedBefore;
  private boolean closedAny;

  /** The samplers draw from {@code entropy}. */
  public TraceWindows(EventReader reader, StreamEntropy entropy, Consumer<List<Summary>> sink) {
    this.reader = reader;
    this.entropy = entropy;
    this.sink = sink;
  }

  /** Reads to the end. The reader must give final times if the spec or the rule needs them. */
  public void run(SampleSpec spec, WindowRule rule, SeriesListener listener) {
    run(spec, rule, listener, false);
  }

  /** The same, but a window that is full ends early, as it does in a live stream. */
  public void runAsLive(SampleSpec spec, WindowRule rule, SeriesListener listener) {
    run(spec, rule, listener, true);
  }

  private void run(SampleSpec spec, WindowRule rule, SeriesListener listener, boolean live) {
    WindowClock clock = new EventClock(rule, null, live);
    Cutter cutter = new Cutter(spec, reader.shape(), rule, clock, entropy.bits(), listener);
    cutter.begin();
    String unit = reader.shape().unit();
    boolean more = reader.next();
    if (more && spec.conversion().isRate() && !reader.shape().timed()) {
      throw new InputException(
          reader.place() + ": a rate needs times, and there are none; name a --time-column");
    }

    for (; more; more = reader.next()) {
      while ((live && cutter.isFull()) || !cutter.offer(reader)) {
        close(cutter, clock, unit);
      }
      if (cutter.isAlarmed()) {
        close(cutter, clock, unit);
      }
      cutter.countAhead(reader);
    }
    if (!cutter.isEmpty() || (rule.isWhole() && !closedAny)) {
      close(cutter, clock, unit);
    }
  }

  /** A sentence on the records that a reader has skipped, or null if there were none. */
  public static @Nullable String describeSkipped(EventReader reader) {
    String first = reader.firstSkipped();
    return first == null
        ? null
        : "skipped "
            + Formatting.counted(reader.skipped(), "record")
            + " with no usable value; the first: "
            + first;
  }

  private void close(Cutter cutter, WindowClock clock, @Nullable String unit) {
    Timeline timeline = reader.timeline();
    sink.accept(
        cutter.close(
            timeline,
            () ->
                clock
                    .end(Label.of(entropy.endWindow(), entropy.seedTag()), timeline)
                    .with(Label.Tag.UNIT, unit),
            reader.skipped() - skippedBefore,
            reader.dropped() - droppedBefore));
    skippedBefore = reader.skipped();
    droppedBefore = reader.dropped();
    closedAny = true;
  }
}
