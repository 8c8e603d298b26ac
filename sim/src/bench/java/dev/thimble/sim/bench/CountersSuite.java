package dev.thimble.sim.bench;

import dev.thimble.core.bits.Words;
import dev.thimble.core.estimate.DistinctCount;
import dev.thimble.core.estimate.FrequentItems;
import java.util.Locale;
import java.util.SplittableRandom;
import org.apache.datasketches.frequencies.LongsSketch;
import org.apache.datasketches.hll.HllSketch;
import org.apache.datasketches.hll.TgtHllType;
import org.apache.datasketches.hll.Union;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Frequent items and distinct counts beside DataSketches', each with no more error. */
public class CountersSuite extends JmhSuite {
  private static final int EVENTS = 1 << 18;
  private static final int KEYS = 1_000_000;
  private static final int COUNTERS = 376;
  private static final int PEER_MAP_SIZE = 1024;
  private static final int PEER_LOG_REGISTERS = 12;
  private static final int ERROR_TRIALS = 400;
  private static final int ERROR_KEYS = 50_000;

  /** How the keys of a window are drawn. */
  public enum Traffic {
    /** 200 keys, which both hold exactly. */
    FEW,
    /** Of a million, by Zipf's law. */
    SKEWED,
    /** Of a million, all alike. */
    FLAT
  }

  @Param public Traffic traffic = Traffic.FEW;

  private final long[] keys = new long[EVENTS];
  private final int[] lengths = new int[EVENTS];
  private final FrequentItems table = new FrequentItems(COUNTERS);
  private final LongsSketch peerTable = new LongsSketch(PEER_MAP_SIZE);
  private final DistinctCount count = new DistinctCount();
  private final HllSketch peerCount = new HllSketch(PEER_LOG_REGISTERS, TgtHllType.HLL_8);

  @Setup
  public void draw() {
    SplittableRandom random = new SplittableRandom(1);
    for (int event = 0; event < EVENTS; event++) {
      long id =
          switch (traffic) {
            case FEW -> random.nextInt(200);
            case SKEWED -> (long) Math.pow(KEYS, random.nextDouble());
            case FLAT -> random.nextInt(KEYS);
          };
      keys[event] = Words.mix(id);
      lengths[event] = random.nextInt(60, 1515);
    }
  }

  @Benchmark
  @OperationsPerInvocation(EVENTS)
  public long top() {
    table.reset();
    for (int event = 0; event < EVENTS; event++) {
      table.add(keys[event], lengths[event]);
    }
    return table.doubt();
  }

  @Benchmark
  @OperationsPerInvocation(EVENTS)
  public long peerTop() {
    peerTable.reset();
    for (int event = 0; event < EVENTS; event++) {
      peerTable.update(keys[event], lengths[event]);
    }
    return peerTable.getMaximumError();
  }

  @Benchmark
  @OperationsPerInvocation(EVENTS)
  public DistinctCount distinct() {
    count.reset();
    for (long key : keys) {
      count.add(key);
    }
    return count;
  }

  @Benchmark
  @OperationsPerInvocation(EVENTS)
  public HllSketch peerDistinct() {
    peerCount.reset();
    for (long key : keys) {
      peerCount.update(key);
    }
    return peerCount;
  }

  @Override
  protected void report(Timings timings, Report report) {
    for (Traffic kind : Traffic.values()) {
      traffic = kind;
      draw();
      String work = "frequent items, " + kind.name().toLowerCase(Locale.ROOT) + " keys";
      report.compare(
          work,
          "`LongsSketch`",
          timings.nanos("top", kind),
          timings.nanos("peerTop", kind),
          "ns",
          Target.atMost(1));
      double doubt = 100.0 * top() / table.total();
      if (kind != Traffic.FEW) {
        report.compare(
            "its error",
            "`LongsSketch`",
            doubt,
            100.0 * peerTop() / table.total(),
            "%",
            Target.atMost(1));
      }
    }
    report.compare(
        "its heap",
        "`LongsSketch`",
        Heap.bytes(table),
        Heap.bytes(peerTable),
        "B",
        Target.atMost(1));
    for (Traffic kind : Traffic.values()) {
      String work = "distinct count, " + kind.name().toLowerCase(Locale.ROOT) + " keys";
      report.compare(
          work,
          "`HLL_8`",
          timings.nanos("distinct", kind),
          timings.nanos("peerDistinct", kind),
          "ns",
          Target.atMost(1));
    }
    compareMergedErrors(report);
    report.compare(
        "its heap",
        "`HLL_8`",
        Heap.bytes(distinct()),
        Heap.bytes(peerDistinct()),
        "B",
        Target.atMost(1));
  }

  private static void compareMergedErrors(Report report) {
    double ours = 0;
    double theirs = 0;
    long key = 0;
    for (int trial = 0; trial < ERROR_TRIALS; trial++) {
      DistinctCount merged = new DistinctCount();
      Union union = new Union(PEER_LOG_REGISTERS);
      for (int half = 0; half < 2; half++) {
        DistinctCount part = new DistinctCount();
        HllSketch peerPart = new HllSketch(PEER_LOG_REGISTERS, TgtHllType.HLL_8);
        for (int added = 0; added < ERROR_KEYS / 2; added++, key++) {
          part.add(key);
          peerPart.update(key);
        }
        merged.merge(part);
        union.update(peerPart);
      }
      ours += Math.pow(merged.estimate(0.99).estimate() / ERROR_KEYS - 1, 2) / ERROR_TRIALS;
      theirs += Math.pow(union.getEstimate() / ERROR_KEYS - 1, 2) / ERROR_TRIALS;
    }
    report.compare(
        "its standard error after a merge",
        "`HLL_8`",
        100 * Math.sqrt(ours),
        100 * Math.sqrt(theirs),
        "%",
        Target.atMost(1));
  }
}
