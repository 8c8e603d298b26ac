package dev.thimble.agent.run;

import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.entropy.StreamEntropy;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.store.ByteWriter;
import dev.thimble.agent.store.SpecCodec;
import dev.thimble.agent.store.checkpoint.SavedWindow;
import dev.thimble.agent.store.recording.Recorder;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Report;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.window.SampleSpec;
import dev.thimble.agent.window.Window;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A stream's open window, with its id, its times and its losses. Not thread-safe. */
final class LiveWindow {
  private static final long CLOCK_STEP = TimeUnit.SECONDS.toNanos(1);

  private final StreamConfig config;
  private final Run run;
  private final StreamEntropy entropy;
  private final StreamCounters counters;
  private final @Nullable Recorder recorder;
  private final EventShape shape;
  private final SampleSpec spec;
  private final Window window;
  private final long mostEvents;
  private String id;
  private long began;
  private long start;
  private long skippedBefore;
  private long droppedBefore;
  private boolean zoned = true;
  private @Nullable String entropyBeforeCrash;

  /** Goes on with {@code saved}, or else begins a window that takes on all losses so far. */
  LiveWindow(StreamParts parts, EventShape shape, @Nullable SavedWindow saved) {
    config = parts.config();
    run = parts.run();
    entropy = parts.entropy();
    counters = parts.counters();
    recorder = parts.recorder();
    this.shape = shape;
    spec = specFor(config, shape);
    long counted = config.rule().events();
    mostEvents = Math.min(counted > 0 ? counted : Long.MAX_VALUE, spec.options().maxEvents());
    if (saved == null) {
      window = Window.open(spec, shape, entropy.bits());
      id = run.ids().next();
      began = run.clock().monotonic();
      start = run.clock().wall();
    } else {
      window = saved.restore(entropy.bits());
      id = String.valueOf(saved.label().id());
      began = saved.began();
      start = saved.label().start();
      skippedBefore = -saved.skipped();
      droppedBefore = -saved.dropped();
      zoned = saved.zoned();
      entropyBeforeCrash = saved.label().entropy();
    }
    counters.noteSampler(window.stateBits(), entropy.sourceSoFar());
    if (recorder != null) {
      recorder.begin(spec, shape, saved == null ? new byte[0] : saved.state());
    }
  }

  /** Whether a window of an earlier process can go on: same boot, same settings, time not over. */
  static boolean canResume(SavedWindow saved, StreamConfig config, Run run) {
    long age = run.clock().monotonic() - saved.began();
    byte[] settings =
        SpecCodec.writeSpec(new ByteWriter(), specFor(config, saved.shape())).toArray();
    return !saved.boot().isEmpty()
        && saved.boot().equals(run.clock().boot())
        && saved.rule().equals(config.rule())
        && (config.rule().nanos() == 0 || (age >= 0 && age < config.rule().nanos()))
        && run.device().equals(saved.label().device())
        && Arrays.equals(settings, SpecCodec.writeSpec(new ByteWriter(), saved.spec()).toArray());
  }

  boolean fits(EventShape other) {
    return shape.packets() == other.packets()
        && shape.timed() == other.timed()
        && shape.valueName().equals(other.valueName());
  }

  /** Takes over from a window of another shape, whose losses are already published. */
  void follow(LiveWindow earlier) {
    skippedBefore = earlier.skippedBefore;
    droppedBefore = earlier.droppedBefore;
  }

  void offer(Event event, boolean utc) {
    window.offer(event);
    zoned = utc;
    counters.countEvent();
    if (recorder != null) {
      recorder.event(event);
    }
  }

  boolean isFull() {
    return window.seen() >= mostEvents;
  }

  boolean isEmpty() {
    return window.seen() == 0
        && counters.skipped() == skippedBefore
        && counters.dropped() == droppedBefore;
  }

  /** Nanoseconds until its time is over; very many if it ends by count. */
  long nanosLeft() {
    long span = config.rule().nanos();
    return span == 0 ? Long.MAX_VALUE : span - (run.clock().monotonic() - began);
  }

  /** Ends the window and begins the next. */
  Report close() {
    long now = run.clock().monotonic();
    long end = run.clock().wall();
    long skipped = counters.skipped() - skippedBefore;
    long dropped = counters.dropped() - droppedBefore;
    Summary summary =
        window.close(Timeline.settled(zoned), () -> label(now, end, false, entropy.endWindow()));
    if (recorder != null) {
      recorder.closeWindow(summary.label(), zoned, skipped, dropped);
    }
    counters.countWindow(summary);
    skippedBefore += skipped;
    droppedBefore += dropped;
    id = run.ids().next();
    // Keeps to the grid of the first window, so that late wake-ups do not add up.
    long span = config.rule().nanos();
    began = span > 0 && now - began >= span ? now - (now - began) % span : now;
    start = end;
    entropyBeforeCrash = null;
    return spec.report(summary.plusLosses(skipped, dropped));
  }

  SavedWindow save() {
    return new SavedWindow(
        label(run.clock().monotonic(), run.clock().wall(), true, entropy.sourceSoFar()),
        run.clock().boot(),
        began,
        config.rule(),
        spec,
        shape,
        zoned,
        counters.skipped() - skippedBefore,
        counters.dropped() - droppedBefore,
        SpecCodec.save(window));
  }

  private Label label(long now, long end, boolean partial, String source) {
    // If the wall clock was set during the window, its later reading is the one to trust.
    long lasted = now - began;
    boolean stepped = Math.abs(end - start - lasted) > CLOCK_STEP || end < start;
    String named = "os".equals(entropyBeforeCrash) ? "os" : source;
    return Label.of(named, entropy.seedTag())
        .withId(id)
        .withNames(run.device(), config.name())
        .withSpan(stepped ? end - lasted : start, end, true)
        .with(Label.Flag.PARTIAL, partial);
  }

  // Outputs have a use for whole packets, but none for whole rows.
  private static SampleSpec specFor(StreamConfig config, EventShape shape) {
    return config.spec().withRecords(config.spec().keepsRecords() && shape.packets());
  }
}
