package dev.thimble.sim.audit;

import com.sun.management.ThreadMXBean;
import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.format.capture.Captures;
import dev.thimble.agent.source.packets.PacketSource;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.window.SampleSpec;
import dev.thimble.agent.window.Window;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.table.TableKind;
import dev.thimble.core.table.WeightedTable;
import dev.thimble.sim.replay.Plan;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Objects;

/** Builds a structure, puts it to work, and measures it. */
public final class Audit {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private static final int EVENTS = 20_000;
  private static final int MOST_ROUNDS = 20;
  private static final int LONGEST_FRAME = 1514;
  private static final Label LABEL = Label.of("seed", 0);

  private Audit() {}

  /** A sampler's window, with its values and positions, and with times if they are wanted. */
  public static Footprint ofSampler(SampleSpec spec, boolean timed, BitSource bits) {
    EventShape shape = new EventShape(false, timed, "value");
    return ofWindow(spec.kind().label(), "sampler", spec, shape, 0, bits);
  }

  /** A stream's window, with all that its source and its outputs make it keep. */
  public static Footprint ofStream(Plan plan, BitSource bits) {
    StreamConfig stream = Objects.requireNonNull(plan.stream());
    EventShape shape = stream.source().shape();
    shape = shape == null ? likelyShape(plan) : shape;
    boolean keeps =
        stream.spec().keepsRecords() && shape.packets() && plan.spec().kind().hasSlots();
    Long snap = stream.settings().get(PacketSource.SNAP_LENGTH);
    int length = (int) Math.min(LONGEST_FRAME, snap == null ? LONGEST_FRAME : snap);
    return ofWindow(plan.label(), "stream", plan.spec().withRecords(keeps), shape, length, bits);
  }

  /** A table of {@code items} random weights of {@code width} bits. */
  public static Footprint ofTable(TableKind kind, int items, int width, BitSource bits) {
    long[] weights = new long[items];
    Arrays.setAll(weights, item -> bits.nextBits(width));
    weights[0] |= 1L << (width - 1);
    WeightedTable table = kind.build(weights);
    long[] drawn = new long[EVENTS];
    double allocated = allocatedEach(() -> {}, () -> table.drawMany(bits, drawn, EVENTS), EVENTS);
    ObjectGraph graph = ObjectGraph.of(table);
    return new Footprint(
        kind.label(),
        "table",
        kind.label(),
        items,
        table.stateBits(),
        graph.fieldBits(),
        table.boundBits(),
        graph.heapBytes(),
        graph.heapBytes32(),
        allocated);
  }

  private static Footprint ofWindow(
      String name, String kind, SampleSpec spec, EventShape shape, int length, BitSource bits) {
    Window window = Window.open(spec, shape, bits);
    SyntheticEvent event = new SyntheticEvent(spec.valueBits(), length);
    long events = Math.min(spec.options().maxEvents(), (long) EVENTS + spec.options().size());
    double allocated =
        allocatedEach(
            () -> window.close(Timeline.UTC, LABEL),
            () -> {
              for (long i = 0; i < events; i++) {
                window.offer(event.next());
              }
            },
            events);
    ObjectGraph graph = ObjectGraph.of(window, bits, event);
    return new Footprint(
        name,
        kind,
        spec.kind().label(),
        spec.options().size(),
        window.stateBits(),
        graph.fieldBits(),
        LowerBounds.stateBits(spec, shape),
        graph.heapBytes(),
        graph.heapBytes32(),
        allocated);
  }

  // A pipe or a file holds readings with times, unless the settings suit only packets.
  private static EventShape likelyShape(Plan plan) {
    EventShape readings = new EventShape(false, true, "value");
    try {
      plan.spec().subject(readings);
    } catch (SettingException e) {
      return Captures.SHAPE;
    }
    boolean byAddress = !plan.spec().kind().hasSlots() && plan.input().column() != null;
    return byAddress && !plan.spec().subject(Captures.SHAPE).isNumeric()
        ? Captures.SHAPE
        : readings;
  }

  // The least of a few rounds: loading a class allocates once, a leak does in every round.
  private static double allocatedEach(Runnable reset, Runnable work, long events) {
    long least = Long.MAX_VALUE;
    for (int round = 0; round < MOST_ROUNDS && least > 0; round++) {
      reset.run();
      long before = THREADS.getCurrentThreadAllocatedBytes();
      work.run();
      least = Math.min(least, THREADS.getCurrentThreadAllocatedBytes() - before);
    }
    return (double) least / (double) events;
  }
}
