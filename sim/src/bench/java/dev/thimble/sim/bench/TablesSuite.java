package dev.thimble.sim.bench;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.table.TableKind;
import dev.thimble.core.table.WeightedTable;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.apache.commons.rng.core.source64.LongProvider;
import org.apache.commons.rng.sampling.distribution.AliasMethodDiscreteSampler;
import org.apache.commons.rng.sampling.distribution.DiscreteSampler;
import org.apache.commons.rng.simple.RandomSource;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** The weighted tables against Commons RNG's alias sampler. An operation is one draw. */
public class TablesSuite extends JmhSuite {
  private static final int ITEMS = 1_000_000;
  private static final int WEIGHT_BITS = 32;
  private static final int DRAWS = 100_000;
  private static final String PEER = "Commons RNG `AliasMethodDiscreteSampler`";

  /** A table and its options. */
  public enum Form {
    PREFIX(TableKind.PREFIX, 0.5, 1, ""),
    BATCH(TableKind.BATCH, 0.5, 1, ""),
    ALIAS(TableKind.ALIAS, 0.5, 1, ""),
    SUCCINCT(TableKind.SUCCINCT, 0.5, 1, ""),
    GROUPED(TableKind.SUCCINCT, 0.5, 16, ", groups of 16"),
    MINIMAL(TableKind.MINIMAL, 0.5, 1, ""),
    MULTIPLICATIVE(TableKind.MULTIPLICATIVE, 1.0 / 16, 1, ", ε = 1/16"),
    COARSE(TableKind.ADDITIVE, 0.001, 1, ", ε = 1/1,000"),
    FINE(TableKind.ADDITIVE, 1e-8, 1, ", ε = 10⁻⁸");

    private final TableKind kind;
    private final double error;
    private final int group;
    private final String label;

    Form(TableKind kind, double error, int group, String options) {
      this.kind = kind;
      this.error = error;
      this.group = group;
      label = "`" + kind.label() + "`" + options;
    }

    WeightedTable build(long[] weights) {
      return kind.build(weights, error, group);
    }
  }

  /** One of the tables. */
  @State(Scope.Thread)
  public static class Ours {
    @Param public Form form;

    private final BitSource bits = new SeededBits(1);
    private WeightedTable table;

    @Setup
    public void build() {
      table = form.build(weights(ITEMS));
    }
  }

  /** The peer. */
  @State(Scope.Thread)
  public static class Theirs {
    private final DiscreteSampler sampler = newPeer(reals(weights(ITEMS)));
  }

  private final long[] drawn = new long[DRAWS];

  @Benchmark
  @OperationsPerInvocation(DRAWS)
  public long[] draw(Ours state) {
    state.table.drawMany(state.bits, drawn, DRAWS);
    return drawn;
  }

  @Benchmark
  @OperationsPerInvocation(DRAWS)
  public long[] peer(Theirs state) {
    DiscreteSampler sampler = state.sampler;
    long[] into = drawn;
    for (int i = 0; i < DRAWS; i++) {
      into[i] = sampler.sample();
    }
    return into;
  }

  @Override
  protected void report(Timings timings, Report report) {
    long[] weights = weights(ITEMS);
    double peerBits = Heap.bytes(newPeer(reals(weights))) * 8.0 / ITEMS;
    double peerNanos = timings.nanos("peer");
    for (Form form : List.of(Form.ALIAS, Form.MULTIPLICATIVE)) {
      boolean alias = form == Form.ALIAS;
      double bits = Heap.bytes(form.build(weights)) * 8.0 / ITEMS;
      report.compare(
          form.label + ", a draw",
          PEER,
          timings.nanos("draw", form),
          peerNanos,
          "ns",
          Target.atMost(alias ? 1 : 2));
      report.compare(
          form.label + ", heap an item",
          PEER,
          bits,
          peerBits,
          "bits",
          Target.smaller(alias ? 1 : 7));
    }
    Table costs =
        report.table(
            "costs",
            "table",
            "bits an item",
            "bound",
            "`table_bits`/8",
            "heap bytes",
            "file bytes",
            "ns a draw",
            "random bits a draw");
    for (Form form : Form.values()) {
      WeightedTable table = form.build(weights);
      BitSource bits = new SeededBits(1);
      table.drawMany(bits, drawn, DRAWS);
      costs.row(
          form.label,
          (double) table.stateBits() / ITEMS,
          (double) table.boundBits() / ITEMS,
          table.stateBits() / 8,
          Heap.bytes(table),
          table.save().remaining(),
          timings.nanos("draw", form),
          (double) bits.bitsDrawn() / DRAWS);
    }
    long peerBytes = Math.round(peerBits * ITEMS / 8);
    costs.row(
        "Commons RNG alias", peerBits, "", "", peerBytes, "", peerNanos, peerRandomBits(weights));
    reportBuilds(report.table("build", "table", "ms, n = 10⁶", "ms, n = 10⁷", "growth"));
  }

  private static void reportBuilds(Table builds) {
    long[] few = weights(ITEMS);
    long[] many = weights(10 * ITEMS);
    for (Form form : Form.values()) {
      addBuild(builds, form.label, () -> form.build(few), () -> form.build(many));
    }
    double[] fewReals = reals(few);
    double[] manyReals = reals(many);
    addBuild(builds, "Commons RNG alias", () -> newPeer(fewReals), () -> newPeer(manyReals));
  }

  private static void addBuild(Table builds, String label, Runnable small, Runnable large) {
    double smallMillis = leastMillis(small, 5);
    double largeMillis = leastMillis(large, 2);
    builds.row(label, smallMillis, largeMillis, Table.text(largeMillis / smallMillis) + "×");
  }

  private static double leastMillis(Runnable work, int runs) {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    long least = Long.MAX_VALUE;
    for (int run = 0; run < runs; run++) {
      long start = threads.getCurrentThreadCpuTime();
      work.run();
      least = Math.min(least, threads.getCurrentThreadCpuTime() - start);
    }
    return least / 1e6;
  }

  // The library's own generators cut each long into two ints, so an int counts 32 bits.
  private static double peerRandomBits(long[] weights) {
    BitSource bits = new SeededBits(1);
    LongProvider counted =
        new LongProvider() {
          @Override
          public long next() {
            return bits.nextBits(Long.SIZE);
          }
        };
    AliasMethodDiscreteSampler.of(counted, reals(weights)).samples(DRAWS).sum();
    return (double) bits.bitsDrawn() / DRAWS;
  }

  private static long[] weights(int count) {
    return new SplittableRandom(1).longs(count, 0, 1L << WEIGHT_BITS).toArray();
  }

  private static double[] reals(long[] weights) {
    return Arrays.stream(weights).asDoubleStream().toArray();
  }

  private static DiscreteSampler newPeer(double[] weights) {
    return AliasMethodDiscreteSampler.of(RandomSource.XO_SHI_RO_256_SS.create(1L), weights);
  }
}
