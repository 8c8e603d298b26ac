package dev.thimble.sim.replay;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.event.anonymous.AddressKey;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.window.series.Window;
import dev.thimble.core.stream.SamplerKind;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for the window of one series, and writes down the events that it takes.
 *
 * <p>Every event also goes to a pilot for each plan: a real window of size 1. So an event that a
 * sampler refuses is named with its place in the file, and the trials may skip events unseen.
 */
final class PilotWindow implements Window {
  private final List<Pilot> pilots = new ArrayList<>();
  private final ParsedEvent.Layout layout;
  private final BiConsumer<Plan, InputException> refusals;
  private final Flow flow = new Flow();
  private final @Nullable AddressKey secret;
  private LongFile events;

  private record Pilot(Plan plan, Window window) {}

  /** {@code refusals} must throw, or else {@link #drop} the plan. */
  PilotWindow(
      List<Plan> plans,
      Function<Plan, Window> opener,
      ParsedEvent.Layout layout,
      Scratch scratch,
      BiConsumer<Plan, InputException> refusals) {
    plans.forEach(plan -> pilots.add(new Pilot(plan, opener.apply(plan))));
    this.layout = layout;
    secret = plans.get(0).spec().questions().addressKey();
    this.refusals = refusals;
    events = new LongFile(layout.width(), scratch);
  }

  void drop(Plan plan) {
    pilots.removeIf(pilot -> pilot.plan().equals(plan));
  }

  /** Hands over the events of the window that gave this result. */
  void handOver(Summary result, SeriesWriter series) {
    events = series.add(result, events);
  }

  @Override
  public boolean offer(Event event) {
    long before = seen();
    boolean wholeWeights = false;
    for (int i = pilots.size() - 1; i >= 0; i--) {
      Pilot pilot = pilots.get(i);
      try {
        pilot.window().offer(event);
        wholeWeights |= pilot.plan().spec().kind().weights() == SamplerKind.Weights.WHOLE;
      } catch (InputException e) {
        refusals.accept(pilot.plan(), e);
      }
    }
    if (seen() == before) {
      return false;
    }
    layout.write(event, wholeWeights, secret, flow, events);
    return true;
  }

  @Override
  public long seen() {
    return lead().seen();
  }

  @Override
  public Summary close(Timeline timeline, Label label) {
    for (Pilot other : pilots.subList(1, pilots.size())) {
      other.window().close(timeline, label);
    }
    return lead().close(timeline, label);
  }

  @Override
  public long stateBits() {
    return lead().stateBits();
  }

  @Override
  public int savedBytes() {
    throw new UnsupportedOperationException("a replay has no checkpoints");
  }

  @Override
  public void save(ByteBuffer out) {
    throw new UnsupportedOperationException("a replay has no checkpoints");
  }

  @Override
  public void restore(ByteBuffer in) {
    throw new UnsupportedOperationException("a replay has no checkpoints");
  }

  private Window lead() {
    return pilots.get(0).window();
  }
}
