package dev.thimble.sim.audit;

import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.window.Cutter;
import dev.thimble.agent.window.clock.EventClock;
import dev.thimble.agent.window.series.Series;
import dev.thimble.agent.window.series.SeriesListener;
import dev.thimble.agent.window.series.Window;
import dev.thimble.agent.window.spec.Conversion;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.agent.window.spec.WindowRule;
import dev.thimble.core.random.BitSource;
import java.util.ArrayList;
import java.util.List;

/** The agent's own cutter and series for one stream, fed with made-up records. */
final class BusyStream implements SeriesListener {
  private static final Label LABEL = Label.of("seed", 0);

  private final BitSource bits;
  private final SyntheticReader reader;
  private final Cutter cutter;
  private final List<Window> windows = new ArrayList<>();
  private final List<Series> series = new ArrayList<>();

  BusyStream(SampleSpec spec, EventShape shape, int recordLength, BitSource bits) {
    this.bits = bits;
    reader = new SyntheticReader(shape, spec.valueBits(), recordLength);
    // A conversion holds nothing more, and could take the made-up values past their width.
    SampleSpec plain =
        spec.with(Conversion.RATE, null).with(Conversion.SCALE, null).with(Conversion.OFFSET, null);
    WindowRule rule = WindowRule.WHOLE;
    cutter = new Cutter(plain, shape, rule, new EventClock(rule, null, false), bits, this);
    cutter.begin();
  }

  @Override
  public Window open(SampleSpec spec, EventShape shape, BitSource source) {
    Window window = Window.open(spec, shape, source);
    windows.add(window);
    return window;
  }

  @Override
  public void began(Series begun, boolean resumed) {
    series.add(begun);
  }

  @Override
  public void warn(String warning) {
    // Nothing about made-up records concerns the user.
  }

  void feed(String key, long records) {
    reader.useKey(key);
    for (long i = 0; i < records; i++) {
      reader.next();
      cutter.offer(reader);
    }
  }

  void closeWindow() {
    cutter.close(Timeline.UTC, () -> LABEL, 0, 0);
  }

  /** The series so far. */
  List<Series> series() {
    return series;
  }

  /** Their samplers and slots. */
  ObjectGraph weighSamples() {
    ObjectGraph sum = ObjectGraph.NOTHING;
    for (Window window : windows) {
      sum = sum.plus(1, ObjectGraph.of(window, bits, reader));
    }
    return sum;
  }

  /** All that the stream holds. */
  ObjectGraph weighAll() {
    return ObjectGraph.of(cutter, bits, reader);
  }
}
