package dev.thimble.sim.replay;

import dev.thimble.agent.entropy.Entropy;
import dev.thimble.agent.entropy.StreamEntropy;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Log;
import dev.thimble.agent.window.SampleSpec;
import dev.thimble.agent.window.SeriesListener;
import dev.thimble.agent.window.TraceWindows;
import dev.thimble.agent.window.Window;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.stream.SamplerKind;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for a window while the agent's own code reads and cuts a trace, and writes the series.
 *
 * <p>Every event also goes to a pilot for each plan: a real window of size 1. So an event that a
 * sampler refuses is named with its place in the file, and the trials may skip events unseen.
 */
final class SeriesCollector implements Window, SeriesListener {
  private final List<Pilot> pilots = new ArrayList<>();
  private final BiConsumer<Plan, RuntimeException> refusals;
  private final ParsedEvent.Layout layout;
  private final LongFile events;
  private final LongFile windows = new LongFile(WindowRange.WORDS);
  private final Flow flow = new Flow();
  private WindowRange largest = new WindowRange(0, 0, 0, 0);
  private long first;
  private long skipped;
  private double min = Double.POSITIVE_INFINITY;
  private double max = Double.NEGATIVE_INFINITY;
  private boolean warned;

  private record Pilot(Plan plan, Window window) {}

  private SeriesCollector(ParsedEvent.Layout layout, BiConsumer<Plan, RuntimeException> refusals) {
    this.layout = layout;
    this.refusals = refusals;
    events = new LongFile(layout.width());
  }

  /**
   * Reads to the end, for plans that all see the same events in the same windows. A plan that
   * cannot take them goes to {@code refusals}; if none is left, there is no series.
   */
  static @Nullable ParsedSeries write(
      EventReader reader,
      List<Plan> plans,
      boolean wantsTimes,
      BiConsumer<Plan, RuntimeException> refusals) {
    EventShape shape = reader.shape();
    SeriesCollector writer =
        new SeriesCollector(ParsedEvent.Layout.of(plans, shape, wantsTimes), refusals);
    StreamEntropy entropy = Entropy.seeded(0, 0);
    for (Plan plan : plans) {
      writer.pilots.add(
          new Pilot(plan, Window.open(plan.withSize(1).spec(), shape, entropy.bits())));
    }
    ParsedSeries series = null;
    try {
      new TraceWindows(reader, entropy, results -> {})
          .run(plans.get(0).spec(), plans.get(0).rule(), writer);
      series = writer.finish(reader);
    } catch (NoPilotLeft e) {
      return null;
    } finally {
      if (series == null) {
        writer.events.close();
        writer.windows.close();
      }
    }
    return series;
  }

  private ParsedSeries finish(EventReader reader) {
    if (windows.records() == 0) {
      largest.addTo(windows);
    }
    long lost = skipped + reader.skipped();
    return new ParsedSeries(
        layout, events, windows, largest, reader.shape(), reader.timeline(), lost);
  }

  @Override
  public Window open(SampleSpec spec, EventShape shape, BitSource bits) {
    return this;
  }

  @Override
  public boolean offer(Event event) {
    Plan lead = pilots.get(0).plan();
    if (lead.stream() != null && seen() == lead.spec().options().maxEvents()) {
      // As on a device, where a window that is full ends early.
      close(Timeline.UTC, Label.of("seed", 0));
    }
    long before = seen();
    boolean wholeWeights = false;
    for (int i = pilots.size() - 1; i >= 0; i--) {
      Pilot pilot = pilots.get(i);
      try {
        pilot.window().offer(event);
        wholeWeights |= pilot.plan().spec().kind().weights() == SamplerKind.Weights.WHOLE;
      } catch (InputException e) {
        refuse(i, e);
      }
    }
    if (seen() == before) {
      skipped++;
      return false;
    }
    layout.write(event, wholeWeights, flow, events);
    double value = event.value();
    min = value < min ? value : min;
    max = value > max ? value : max;
    return true;
  }

  // A device skips an event that does not fit, where the sample command stops.
  private void refuse(int pilot, InputException fault) {
    Plan plan = pilots.get(pilot).plan();
    if (plan.stream() == null) {
      pilots.remove(pilot);
      refusals.accept(plan, fault);
    } else if (!warned) {
      warned = true;
      String cause = plan.label() + ": " + fault.getMessage();
      Log.warn(cause + "; such events count as skipped");
    }
    if (pilots.isEmpty()) {
      throw new NoPilotLeft();
    }
  }

  @Override
  public long seen() {
    return pilots.get(0).window().seen();
  }

  @Override
  public Summary close(Timeline timeline, Label label) {
    WindowRange span = new WindowRange(first, seen(), min, max);
    span.addTo(windows);
    largest = span.events() > largest.events() ? span : largest;
    first += span.events();
    min = Double.POSITIVE_INFINITY;
    max = Double.NEGATIVE_INFINITY;
    for (Pilot other : pilots.subList(1, pilots.size())) {
      other.window().close(timeline, label);
    }
    return pilots.get(0).window().close(timeline, label);
  }

  @Override
  public long stateBits() {
    throw new UnsupportedOperationException("a series is not a sampler's state");
  }

  @Override
  public int savedBytes() {
    throw new UnsupportedOperationException("a series has no checkpoints");
  }

  @Override
  public void save(ByteBuffer out) {
    throw new UnsupportedOperationException("a series has no checkpoints");
  }

  @Override
  public void restore(ByteBuffer in) {
    throw new UnsupportedOperationException("a series has no checkpoints");
  }

  private static final class NoPilotLeft extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }
}
