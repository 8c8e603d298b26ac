package dev.thimble.sim.audit;

import com.sun.management.ThreadMXBean;
import dev.thimble.agent.config.StreamConfig;
import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.capture.Captures;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.signal.Signals;
import dev.thimble.agent.query.TalkerField;
import dev.thimble.agent.source.packets.PacketSource;
import dev.thimble.agent.statistic.top.TopStatistic;
import dev.thimble.agent.support.SettingException;
import dev.thimble.agent.window.series.Series;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.bits.Resumable;
import dev.thimble.core.estimate.DistinctCount;
import dev.thimble.core.estimate.FrequentItems;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.table.TableKind;
import dev.thimble.core.table.WeightedTable;
import dev.thimble.sim.replay.Plan;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.LongConsumer;
import java.util.function.ToLongFunction;

/** Builds a structure, puts it to work, and measures it. */
public final class Audit {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private static final int EVENTS = 20_000;
  private static final int MOST_ROUNDS = 20;

  private Audit() {}

  /** A sampler's window, with its values and positions, and with times if they are wanted. */
  public static Footprint ofSampler(Plan plan, boolean timed, BitSource bits) {
    EventShape shape = likelyShape(plan, timed);
    return ofWindow(plan.label(), "sampler", plan.spec(), shape, 0, bits);
  }

  /** A stream's window, with all that its source and its outputs make it keep. */
  public static Footprint ofStream(Plan plan, BitSource bits) {
    StreamConfig stream = Objects.requireNonNull(plan.stream());
    EventShape shape = stream.likelyShape();
    shape = shape == null ? likelyShape(plan, true) : shape;
    boolean keeps =
        stream.spec().keepsRecords()
            && shape.kind() == EventKind.PACKETS
            && plan.spec().kind().hasSlots();
    int length = PacketSource.recordBytes(stream.source());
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
        1,
        new Footprint.Bits(table.stateBits(), 0, 0),
        table.boundBits(),
        graph,
        graph,
        allocated);
  }

  /** The table of each field of {@code top}, and the count of each of {@code count_distinct}. */
  public static List<Footprint> ofTalkers(SampleSpec spec) {
    List<Footprint> footprints = new ArrayList<>();
    int counters = TopStatistic.counters(spec.settings());
    for (String name : spec.questions().top()) {
      FrequentItems table = new FrequentItems(counters, TalkerField.of(name).keyWords());
      long[] key = new long[table.keyWords()];
      long bound = LowerBounds.tableBits(TalkerField.of(name), counters);
      footprints.add(
          ofCounter(
              "top " + name,
              counters,
              table,
              bound,
              next -> {
                key[0] = next;
                table.add(key, 1);
              }));
    }
    for (String field : spec.questions().distinct()) {
      DistinctCount count = new DistinctCount();
      footprints.add(
          ofCounter(
              "distinct " + field,
              DistinctCount.MAX_REGISTERS,
              count,
              LowerBounds.DISTINCT_COUNT_BITS,
              count::add));
    }
    return footprints;
  }

  private static Footprint ofCounter(
      String name, int size, Resumable counter, long boundBits, LongConsumer add) {
    Runnable work =
        () -> {
          for (int key = 0; key < EVENTS; key++) {
            add.accept(key);
          }
        };
    double allocated = allocatedEach(() -> {}, work, EVENTS);
    ObjectGraph graph = ObjectGraph.of(counter);
    return new Footprint(
        name,
        "counter",
        name,
        size,
        1,
        new Footprint.Bits(counter.stateBits(), 0, 0),
        boundBits,
        graph,
        graph,
        allocated);
  }

  private static Footprint ofWindow(
      String name, String kind, SampleSpec spec, EventShape shape, int length, BitSource bits) {
    List<String> columns =
        spec.columns() > 1 ? spec.settings().texts(ReadOptions.COLUMN) : List.of(shape.valueName());
    BusyStream stream =
        new BusyStream(
            spec,
            new EventShape(shape.kind(), shape.timed(), columns, shape.unit(), shape.recordBytes()),
            length,
            bits);
    long events = Math.min(spec.options().maxEvents(), (long) EVENTS + spec.options().size());
    stream.feed("first", 1);
    double allocated =
        allocatedEach(stream::closeWindow, () -> stream.feed("first", events), events);

    // Each key takes what the first does, and so does the result that further keys share.
    long keys = spec.maxKeys() + 1L;
    List<Series> series = List.copyOf(stream.series());
    ToLongFunction<ToLongFunction<Series>> sum =
        each -> keys * series.stream().mapToLong(each).sum();
    ObjectGraph samples = ObjectGraph.NOTHING.plus(keys, stream.weighSamples());
    ObjectGraph total = stream.weighAll();
    if (keys > 1) {
      stream.feed("second", events);
      total = total.plus(keys - 1, stream.weighAll().plus(-1, total));
    }
    return new Footprint(
        name,
        kind,
        spec.kind().label(),
        spec.options().size(),
        keys * series.size(),
        new Footprint.Bits(
            sum.applyAsLong(Series::samplerBits),
            sum.applyAsLong(Series::censusBits),
            sum.applyAsLong(Series::statsBits)),
        sum.applyAsLong(one -> LowerBounds.stateBits(one.spec(), one.shape())),
        samples,
        total,
        allocated);
  }

  // A pipe or a file holds readings, unless the settings suit only a signal or packets.
  private static EventShape likelyShape(Plan plan, boolean timed) {
    EventShape blocks = Signals.likelyShape(plan.input().settings());
    if (blocks != null) {
      return blocks;
    }
    EventShape readings = new EventShape(EventKind.READINGS, timed, "value");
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
