package dev.thimble.sim.bench;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.subset.PickMethod;
import dev.thimble.core.subset.Picker;
import org.apache.commons.rng.sampling.CombinationSampler;
import org.apache.commons.rng.simple.RandomSource;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** The known-n methods against Commons RNG. An operation is one pick. */
public class PickSuite extends JmhSuite {
  private static final int FROM = 10_000_000;
  private static final int SIZE = 1000;
  private static final String PEER = "Commons RNG `CombinationSampler`";

  /** One of the methods. */
  @State(Scope.Thread)
  public static class Ours {
    @Param public PickMethod method;

    private final BitSource bits = new SeededBits(1);
    private final long[] sample = new long[SIZE];
    private Picker picker;

    @Setup
    public void make() {
      picker = method.picker(FROM, size(method));
    }
  }

  /** The peer, whose array of all n positions is built once and not timed. */
  @State(Scope.Thread)
  public static class Theirs {
    private final CombinationSampler sampler = newPeer();
  }

  @Benchmark
  public int pick(Ours state) {
    return state.picker.pick(state.bits, state.sample);
  }

  @Benchmark
  public int[] peer(Theirs state) {
    return state.sampler.sample();
  }

  @Override
  protected void report(Timings timings, Report report) {
    double ours = timings.nanos("pick", PickMethod.SORT) / 1000;
    report.compare(
        "`sort`, time", PEER, ours, timings.nanos("peer") / 1000, "µs", Target.faster(1));
    report.compare(
        "`sort`, heap",
        PEER,
        Heap.bytes(PickMethod.SORT.picker(FROM, SIZE)) / 1000.0,
        Heap.bytes(newPeer()) / 1000.0,
        "kB",
        Target.smaller(1));
    Table methods =
        report.table(
            "methods",
            "method",
            "m",
            "µs a pick",
            "random bits",
            "heap bytes",
            "heap bytes, n = 2⁶²");
    for (PickMethod method : PickMethod.values()) {
      boolean reaches = method != PickMethod.SEQUENTIAL;
      methods.row(
          "`" + method.label() + "`",
          size(method),
          timings.nanos("pick", method) / 1000,
          meanBits(method),
          Heap.bytes(method.picker(FROM, size(method))),
          reaches ? Heap.bytes(method.picker(PickMethod.MAX_FROM, size(method))) : "");
    }
  }

  private static long meanBits(PickMethod method) {
    int picks = 10;
    Picker picker = method.picker(FROM, size(method));
    BitSource bits = new SeededBits(1);
    for (int i = 0; i < picks; i++) {
      picker.pick(bits, new long[SIZE]);
    }
    return bits.bitsDrawn() / picks;
  }

  private static int size(PickMethod method) {
    return method == PickMethod.OFFLINE ? 1 : SIZE;
  }

  private static CombinationSampler newPeer() {
    return new CombinationSampler(RandomSource.XO_SHI_RO_256_SS.create(1L), FROM, SIZE);
  }
}
