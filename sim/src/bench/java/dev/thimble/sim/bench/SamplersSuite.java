package dev.thimble.sim.bench;

import dev.thimble.core.stream.SamplerKind;
import dev.thimble.core.stream.SamplerOptions;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.datasketches.sampling.ReservoirLongsSketch;
import org.apache.datasketches.sampling.VarOptItemsSketch;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.CompilerControl;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Every sampler of the catalog, one event at a time. An operation is one whole window. */
@Warmup(iterations = 2, time = 300, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 2, time = 300, timeUnit = TimeUnit.MILLISECONDS)
public class SamplersSuite extends JmhSuite {
  private static final String RESERVOIR_PEER = "DataSketches `ReservoirLongsSketch`";
  private static final String WEIGHTED_PEER = "DataSketches `VarOptItemsSketch`";

  /** Any sampler, for events of weight 1. */
  @State(Scope.Thread)
  public static class Plain {
    @Param public SamplerKind kind;

    private Feed feed;

    @Setup
    public void make() {
      feed = Feed.plain(kind, options(kind));
    }
  }

  /** A sampler that takes weights. */
  @State(Scope.Thread)
  public static class Weighted {
    @Param({"CHOP", "CHOP_EXACT", "WEIGHTED"})
    public SamplerKind kind;

    private Feed feed;

    @Setup
    public void make() {
      feed = Feed.weighted(kind, options(kind));
    }
  }

  private final long[] block = Events.lengths(Events.BLOCK);
  // Boxed beforehand, so that the peer is not charged for it.
  private final Long[] boxed = Arrays.stream(block).boxed().toArray(Long[]::new);
  private final ReservoirLongsSketch reservoir = ReservoirLongsSketch.newInstance(Events.SIZE);
  private final VarOptItemsSketch<Long> varOpt = VarOptItemsSketch.newInstance(Events.SIZE);

  @Benchmark
  public long plain(Plain state) {
    return state.feed.window(block, events(state.kind));
  }

  @Benchmark
  public long weighted(Weighted state) {
    return state.feed.window(block, events(state.kind));
  }

  @Benchmark
  public ReservoirLongsSketch reservoirPeer() {
    return ReservoirSuite.fill(reservoir, block, Events.LONG_WINDOW);
  }

  @Benchmark
  @Fork(1)
  public VarOptItemsSketch<Long> weightedPeer() {
    varOpt.reset();
    for (int left = Events.LONG_WINDOW; left > 0; left -= block.length) {
      updateVarOpt();
    }
    return varOpt;
  }

  @Override
  protected void report(Timings timings, Report report) {
    double plainPeer = timings.nanos("reservoirPeer") / Events.LONG_WINDOW;
    for (SamplerKind kind : List.of(SamplerKind.CHOP, SamplerKind.CHOP_EXACT, SamplerKind.VITTER)) {
      double ours = timings.nanos("plain", kind) / events(kind);
      report.compare(name(kind), RESERVOIR_PEER, ours, plainPeer, "ns", Target.faster(3));
    }
    report.compare(
        name(SamplerKind.WEIGHTED),
        WEIGHTED_PEER,
        timings.nanos("weighted", SamplerKind.WEIGHTED) / Events.LONG_WINDOW,
        timings.nanos("weightedPeer") / Events.LONG_WINDOW,
        "ns",
        Target.faster(5));
    Table catalog = report.table("catalog", "sampler", "n", "ns an event", "with weights");
    for (SamplerKind kind : SamplerKind.values()) {
      boolean weighs = kind.weights() != SamplerKind.Weights.NONE;
      catalog.row(
          name(kind),
          events(kind),
          timings.nanos("plain", kind) / events(kind),
          weighs ? timings.nanos("weighted", kind) / events(kind) : "");
    }
  }

  @CompilerControl(CompilerControl.Mode.DONT_INLINE)
  private void updateVarOpt() {
    for (int i = 0; i < block.length; i++) {
      varOpt.update(boxed[i], (double) block[i]);
    }
  }

  // Those that work at every event cost about the same in a shorter window.
  private static int events(SamplerKind kind) {
    return switch (kind) {
      case RESERVOIR, HEAP, DISTINCT -> Events.LONG_WINDOW / 10;
      default -> Events.LONG_WINDOW;
    };
  }

  private static SamplerOptions options(SamplerKind kind) {
    return SamplerOptions.ofSize(Events.SIZE).withLast(events(kind) / 5 * 2);
  }

  private static String name(SamplerKind kind) {
    return "`" + kind.label() + "`";
  }
}
