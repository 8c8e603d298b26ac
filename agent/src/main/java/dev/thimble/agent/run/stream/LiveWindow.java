package dev.thimble.agent.run.stream;

import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.entropy.StreamEntropy;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.store.checkpoint.SavedWindow;
import dev.thimble.agent.store.recording.Recorder;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.WindowIds;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.window.Cutter;
import dev.thimble.agent.window.clock.ArrivalClock;
import dev.thimble.agent.window.clock.EventClock;
import dev.thimble.agent.window.clock.WindowClock;
import dev.thimble.agent.window.series.Series;
import dev.thimble.agent.window.series.SeriesListener;
import dev.thimble.agent.window.spec.SampleSpec;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A live stream's open window, with its id, its losses and its recording. Not thread-safe. */
final class LiveWindow implements SeriesListener {
  private final StreamConfig config;
  private final Run run;
  private final StreamEntropy entropy;
  private final StreamCounters counters;
  private final WindowIds ids;
  private final @Nullable Recorder recorder;
  private final FaultLog misfits;
  private final EventShape shape;
  private final SampleSpec spec;
  private final WindowClock clock;
  private final Cutter cutter;
  private String id;
  private @Nullable String unit;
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
    ids = parts.ids();
    recorder = parts.recorder();
    misfits = new FaultLog("stream " + config.name());
    this.shape = shape;
    unit = shape.unit();
    spec = specFor(config, shape);
    clock = clockFor(config, run);
    cutter = new Cutter(spec, shape, config.rule(), clock, entropy.bits(), this);
    if (saved == null) {
      cutter.begin();
      id = ids.next();
    } else {
      cutter.restore(saved.state());
      clock.resume(saved.label(), saved.began());
      id = String.valueOf(saved.label().id());
      skippedBefore = -saved.skipped();
      droppedBefore = -saved.dropped();
      zoned = saved.zoned();
      entropyBeforeCrash = saved.label().entropy();
    }
    counters.noteSampler(cutter.samplerBits(), entropy.sourceSoFar());
  }

  /**
   * Whether a window of an earlier process can go on: same settings, time not over, and this boot
   * if its clock plays a part. In a copy of the state folder none does, or two would share an id.
   */
  static boolean canResume(SavedWindow saved, StreamConfig config, Run run) {
    boolean sameBoot = !saved.boot().isEmpty() && saved.boot().equals(run.clock().boot());
    return (sameBoot || config.rule().byEventTime())
        && (saved.folder() == null || run.folder().equals(saved.folder()))
        && saved.rule().equals(config.rule())
        && run.device().equals(saved.label().device())
        && specFor(config, saved.shape()).canGoOnFrom(saved.spec())
        && clockFor(config, run).resume(saved.label(), saved.began());
  }

  /** Takes such events from now on, if it can. */
  boolean admits(EventShape other) {
    boolean fits =
        shape.kind() == other.kind()
            && shape.timed() == other.timed()
            && shape.recordBytes() == other.recordBytes()
            && shape.columns().equals(other.columns());
    unit = fits && other.unit() != null ? other.unit() : unit;
    return fits;
  }

  /** Takes over from a window of another shape, whose losses are already published. */
  void follow(LiveWindow earlier) {
    skippedBefore = earlier.skippedBefore;
    droppedBefore = earlier.droppedBefore;
  }

  /** Offers a record, or returns false if the window must be closed before it. */
  boolean offer(EventReader reader) {
    boolean taken = cutter.offer(reader);
    zoned = taken ? reader.timeline().zoned() : zoned;
    // A recording must have every event whole.
    if (taken && recorder == null) {
      cutter.countAhead(reader);
    }
    return taken;
  }

  String column() {
    return shape.valueName();
  }

  boolean hasEvents() {
    return cutter.records() > 0;
  }

  boolean isFull() {
    return cutter.isFull();
  }

  boolean isEmpty() {
    return cutter.isEmpty()
        && counters.skipped() == skippedBefore
        && counters.dropped() == droppedBefore;
  }

  long nanosLeft() {
    return clock.nanosLeft();
  }

  /** Ends the window and begins the next. */
  List<Report> close() {
    long skipped = counters.skipped() - skippedBefore;
    long dropped = counters.dropped() - droppedBefore;
    Timeline timeline = Timeline.settled(zoned);
    List<Summary> results =
        cutter.close(
            timeline, () -> clock.end(label(entropy.endWindow()), timeline), skipped, dropped);
    counters.countWindow(results);
    counters.noteSampler(cutter.samplerBits(), results.get(0).label().entropy());
    skippedBefore += skipped;
    droppedBefore += dropped;
    id = ids.next();
    entropyBeforeCrash = null;
    return spec.reports(results);
  }

  SavedWindow save() {
    return new SavedWindow(
        clock
            .stamp(label(entropy.sourceSoFar()), Timeline.settled(zoned))
            .with(Label.Flag.PARTIAL, true),
        run.clock().boot(),
        run.folder(),
        clock.began(),
        config.rule(),
        spec,
        shape,
        zoned,
        counters.skipped() - skippedBefore,
        counters.dropped() - droppedBefore,
        cutter.save());
  }

  @Override
  public void began(Series series, boolean resumed) {
    if (recorder != null) {
      recorder.begin(series, resumed);
    }
  }

  @Override
  public void took(Series series, Event event) {
    counters.countEvents(1);
    counters.noteValue(event.value());
    if (recorder != null) {
      recorder.event(series, event);
    }
  }

  @Override
  public void counted(long events) {
    counters.countEvents(events);
  }

  @Override
  public void skipped() {
    counters.countRefused();
  }

  @Override
  public void refused(InputException fault) {
    misfits.report(fault.getMessage() + "; such events count as skipped");
  }

  @Override
  public void closed(Series series, Summary result, boolean last) {
    if (recorder != null) {
      recorder.result(series, result, zoned, last);
    }
  }

  @Override
  public void warn(String warning) {
    SeriesListener.super.warn("stream " + config.name() + ": " + warning);
  }

  private Label label(String source) {
    return Label.of("os".equals(entropyBeforeCrash) ? "os" : source, entropy.seedTag())
        .withId(id)
        .withNames(run.device(), config.name())
        .with(Label.Tag.UNIT, unit);
  }

  private static WindowClock clockFor(StreamConfig config, Run run) {
    return config.rule().byEventTime()
        ? new EventClock(config.rule(), run.clock(), true)
        : new ArrivalClock(config.rule(), run.clock());
  }

  // Outputs have a use for whole packets, but none for rows or waveforms.
  private static SampleSpec specFor(StreamConfig config, EventShape shape) {
    return config.spec().withRecords(config.spec().keepsRecords() && shape.kind().hasFlow());
  }
}
