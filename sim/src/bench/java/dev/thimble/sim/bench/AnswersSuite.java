package dev.thimble.sim.bench;

import com.sun.management.ThreadMXBean;
import dev.thimble.core.estimate.Quantiles;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;

/** Quantiles from the census, beside KLL, t-digest and DDSketch. A window is one whole trace. */
final class AnswersSuite implements Suite {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private static final List<String> NAMES =
      List.of("Thimble", "census alone", "KLL", "t-digest", "DDSketch");
  private static final List<Supplier<Sketch>> SKETCHES =
      List.of(
          Sketch.Thimble::new,
          Sketch.CensusAlone::new,
          Sketch.Kll::new,
          Sketch.TDigest::new,
          Sketch.Dd::new);
  private static final int CENSUS = 1;
  private static final int KLL = 2;
  private static final int DDSKETCH = 4;
  private static final int MOST_BYTES = 8000;
  private static final int ERROR_RUNS = 10;
  private static final int WARM_UP_ROUNDS = 3;
  private static final int ROUNDS = 9;
  private static final long TURN_NANOS = 15_000_000;
  private static final int LONG_WINDOW = 100_000;

  private record Work(String title, double[] values) {}

  @Override
  public void run(Report report) throws IOException {
    Map<Trace, double[]> traces = new EnumMap<>(Trace.class);
    for (Trace trace : Trace.values()) {
      traces.put(trace, trace.read());
    }
    if (traces.values().removeIf(values -> values.length == 0)) {
      System.err.println("left out the public traces, which need -Dthimble.data=FOLDER");
    }
    for (Map.Entry<Trace, double[]> trace : traces.entrySet()) {
      judge(report, trace.getKey().title(), trace.getValue());
    }
    List<Work> works = new ArrayList<>();
    traces.forEach(
        (trace, values) -> {
          works.add(new Work(trace.title(), values));
          if (values.length < LONG_WINDOW) {
            double[] repeated = new double[LONG_WINDOW];
            Arrays.setAll(repeated, i -> values[i % values.length]);
            works.add(new Work("the same, repeated", repeated));
          }
        });
    time(report, works);
  }

  private static void judge(Report report, String trace, double[] values) throws IOException {
    double[] sorted = Arrays.stream(values).sorted().toArray();
    double[] inValue = new double[NAMES.size()];
    double[] inRank = new double[NAMES.size()];
    double[] held = new double[NAMES.size()];
    double[] sent = new double[NAMES.size()];
    for (int i = 0; i < NAMES.size(); i++) {
      Sketch sketch = SKETCHES.get(i).get();
      sketch.fill(values);
      held[i] = (double) Heap.bytes(sketch);
      sent[i] = (double) sketch.bytesSent(values);
      for (int run = 0; run < ERROR_RUNS; run++) {
        sketch.fill(values);
        inValue[i] += errorInValue(sketch, sorted) / ERROR_RUNS;
        inRank[i] += errorInRank(sketch, sorted) / ERROR_RUNS;
      }
    }
    DoubleFunction<Object> percent = share -> String.format(Locale.ROOT, "%.2f%%", 100 * share);
    row(report, "value", trace, inValue, percent);
    row(report, "rank", trace, inRank, percent);
    row(report, "held", trace, held, Math::round);
    row(report, "sent", trace, sent, Math::round);
  }

  /** The worse of the 99% and the 99.9% quantile, as a share of the true value. */
  private static double errorInValue(Sketch sketch, double[] sorted) {
    return DoubleStream.of(0.99, 0.999)
        .map(q -> Math.abs(sketch.quantile(q) / sorted[Quantiles.index(q, sorted.length)] - 1))
        .max()
        .orElseThrow();
  }

  /** How far the worst of the 99 percentiles is from the nearest rank that its answer has. */
  private static double errorInRank(Sketch sketch, double[] sorted) {
    int worst = 0;
    for (int percent = 1; percent < 100; percent++) {
      double answer = sketch.quantile(percent / 100.0);
      int index = Quantiles.index(percent / 100.0, sorted.length);
      int away = 0;
      while (index + away < sorted.length && sorted[index + away] < answer) {
        away++;
      }
      while (index - away >= 0 && sorted[index - away] > answer) {
        away++;
      }
      worst = Math.max(worst, away);
    }
    return (double) worst / sorted.length;
  }

  // All take short turns, so that a busy spell of the machine slows them alike.
  private static void time(Report report, List<Work> works) {
    List<Sketch> sketches = SKETCHES.stream().map(Supplier::get).toList();
    double[][][] nanos = new double[works.size()][NAMES.size()][ROUNDS];
    for (int round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
      for (int work = 0; work < works.size(); work++) {
        for (int i = 0; i < sketches.size(); i++) {
          nanos[work][i][Math.max(0, round)] = turn(sketches.get(i), works.get(work).values());
        }
      }
    }
    double[] ofDdSketch = new double[works.size()];
    double[] ofKll = new double[works.size()];
    long[] allocated = new long[works.size()];
    Sketch census = sketches.get(CENSUS);
    for (int work = 0; work < works.size(); work++) {
      String title = works.get(work).title();
      double[] values = works.get(work).values();
      double[] medians = Arrays.stream(nanos[work]).mapToDouble(Timings::median).toArray();
      row(report, "time", title, medians, Double::valueOf);
      ofDdSketch[work] = medians[CENSUS] / medians[DDSKETCH];
      ofKll[work] = medians[CENSUS] / medians[KLL];
      long before = THREADS.getCurrentThreadAllocatedBytes();
      census.fill(values);
      allocated[work] = THREADS.getCurrentThreadAllocatedBytes() - before;
    }
    Table targets = report.table("targets", "target", "worst", "rows that miss it");
    addTarget(targets, "at most 1× DDSketch's time", ofDdSketch, 1);
    addTarget(targets, "at most 0.2× KLL's time", ofKll, 0.2);
    boolean small = Heap.bytes(census) <= MOST_BYTES;
    targets.row(
        "no bytes allocated, in 8 kB",
        Arrays.stream(allocated).max().orElseThrow(),
        Arrays.stream(allocated).filter(bytes -> bytes > 0 || !small).count());
  }

  private static void addTarget(Table targets, String target, double[] ratios, double most) {
    targets.row(
        target,
        Table.text(Arrays.stream(ratios).max().orElseThrow()) + "×",
        Arrays.stream(ratios).filter(ratio -> ratio > most).count());
  }

  /** The CPU time of an event, over whole windows. */
  private static double turn(Sketch sketch, double[] values) {
    long start = THREADS.getCurrentThreadCpuTime();
    long events = 0;
    long spent;
    do {
      for (long end = events + LONG_WINDOW; events < end; events += values.length) {
        sketch.fill(values);
      }
      spent = THREADS.getCurrentThreadCpuTime() - start;
    } while (spent < TURN_NANOS);
    return (double) spent / events;
  }

  /** Adds a cost of each sketch, in bold for a peer whose cost is below that of {@code Thimble}. */
  private static void row(
      Report report, String table, String trace, double[] costs, DoubleFunction<Object> cell) {
    List<String> headings = new ArrayList<>(List.of("trace"));
    List<Object> cells = new ArrayList<>(List.of(trace));

    for (int i = 0; i < costs.length; i++) {
      headings.add(NAMES.get(i));
      String text = Table.text(cell.apply(costs[i]));
      cells.add(i >= KLL && costs[i] < costs[0] ? "**" + text + "**" : text);
    }
    report.table(table, headings.toArray(String[]::new)).row(cells.toArray());
  }
}
