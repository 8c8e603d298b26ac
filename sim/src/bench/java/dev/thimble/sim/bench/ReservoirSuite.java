package dev.thimble.sim.bench;

import dev.thimble.core.random.SeededBits;
import dev.thimble.core.stream.LongReservoir;
import java.util.concurrent.TimeUnit;
import org.apache.datasketches.sampling.ReservoirLongsSketch;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.CompilerControl;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** {@code LongReservoir} against DataSketches. An operation is one whole window. */
@Warmup(iterations = 1, time = 600, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 2, time = 250, timeUnit = TimeUnit.MILLISECONDS)
public class ReservoirSuite extends JmhSuite {
  private static final String PEER = "DataSketches `ReservoirLongsSketch`";

  /** A sample size and a window length. */
  public enum Window {
    LONG("n = 10⁸, k = 1,024", Events.SIZE, Events.LONG_WINDOW),
    SHORT("n = 3,600, k = 256", 256, 3600),
    LARGE("n = 10⁸, k = 10⁶", 1_000_000, Events.LONG_WINDOW);

    private final String title;
    private final int size;
    private final int events;

    Window(String title, int size, int events) {
      this.title = title;
      this.size = size;
      this.events = events;
    }
  }

  /** The reservoirs, made once and reset for each window. */
  @State(Scope.Thread)
  public static class Reservoirs {
    @Param public Window window;

    private LongReservoir ours;
    private LongReservoir fast;
    private ReservoirLongsSketch theirs;
    private long[] block;

    @Setup
    public void make() {
      ours = new LongReservoir(window.size, new SeededBits(1));
      fast = LongReservoir.fast(window.size, new SeededBits(1));
      theirs = ReservoirLongsSketch.newInstance(window.size);
      block = Events.lengths(Math.min(Events.BLOCK, window.events));
    }
  }

  private final LongReservoir bulk = new LongReservoir(Events.SIZE, new SeededBits(1));
  private final long[] block = Events.lengths(Events.BLOCK);

  @Benchmark
  public LongReservoir frugal(Reservoirs state) {
    return fill(state.ours, state.block, state.window.events);
  }

  @Benchmark
  public LongReservoir fast(Reservoirs state) {
    return fill(state.fast, state.block, state.window.events);
  }

  @Benchmark
  public LongReservoir inBulk() {
    bulk.reset();
    for (int left = Events.LONG_WINDOW; left > 0; left -= block.length) {
      bulk.offer(block);
    }
    return bulk;
  }

  @Benchmark
  public ReservoirLongsSketch peer(Reservoirs state) {
    return fill(state.theirs, state.block, state.window.events);
  }

  @Override
  protected void report(Timings timings, Report report) {
    compare(timings, report, "frugal", Window.LONG, Target.faster(5));
    compare(timings, report, "fast", Window.LONG, Target.faster(5));
    report.compare(
        "`frugal` with a bulk `offer`, " + Window.LONG.title,
        PEER,
        timings.nanos("inBulk") / Events.LONG_WINDOW,
        timings.nanos("peer", Window.LONG) / Events.LONG_WINDOW,
        "ns",
        Target.faster(15));
    compare(timings, report, "frugal", Window.SHORT, Target.atMost(2));
    compare(timings, report, "fast", Window.SHORT, Target.atMost(1));
    compare(timings, report, "frugal", Window.LARGE, Target.atMost(3));
    compare(timings, report, "fast", Window.LARGE, Target.atMost(1.5));
  }

  private static LongReservoir fill(LongReservoir reservoir, long[] block, int events) {
    reservoir.reset();
    for (int left = events; left > 0; left -= block.length) {
      offerEach(reservoir, block);
    }
    return reservoir;
  }

  /** Gives the peer one window. */
  static ReservoirLongsSketch fill(ReservoirLongsSketch sketch, long[] block, int events) {
    sketch.reset();
    for (int left = events; left > 0; left -= block.length) {
      updateEach(sketch, block);
    }
    return sketch;
  }

  private static void compare(
      Timings timings, Report report, String sampler, Window window, Target target) {
    String work = "`" + sampler + "`, " + window.title;
    double ours = timings.nanos(sampler, window) / window.events;
    report.compare(work, PEER, ours, timings.nanos("peer", window) / window.events, "ns", target);
  }

  @CompilerControl(CompilerControl.Mode.DONT_INLINE)
  private static void offerEach(LongReservoir reservoir, long[] block) {
    for (long value : block) {
      reservoir.offer(value);
    }
  }

  @CompilerControl(CompilerControl.Mode.DONT_INLINE)
  private static void updateEach(ReservoirLongsSketch sketch, long[] block) {
    for (long value : block) {
      sketch.update(value);
    }
  }
}
