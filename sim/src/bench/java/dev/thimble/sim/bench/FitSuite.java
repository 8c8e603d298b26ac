package dev.thimble.sim.bench;

import com.datadoghq.sketch.ddsketch.DDSketch;
import com.datadoghq.sketch.ddsketch.DDSketches;
import com.datadoghq.sketch.ddsketch.encoding.GrowingByteArrayOutput;
import com.tdunning.math.stats.MergingDigest;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.store.frame.FrameReader;
import dev.thimble.agent.store.snapshot.Snapshots;
import dev.thimble.agent.store.snapshot.SummaryCodec;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.WindowIds;
import dev.thimble.agent.summary.fit.Fitter;
import dev.thimble.agent.summary.merge.Merger;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.window.series.Series;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.estimate.Quantiles;
import dev.thimble.core.random.SeededBits;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import org.apache.datasketches.kll.KllDoublesSketch;

/**
 * Quantiles from fitted results, beside the best t-digest, DDSketch and KLL that fit the same
 * bytes. A window is one whole trace. A day is 1,440 windows, each of which fits, merged by its own
 * library.
 */
final class FitSuite implements Suite {
  private static final double[] LEVELS = {0.5, 0.9, 0.99, 0.999};
  private static final int[] SIZES = {200, 500, 2000};
  private static final int WINDOWS = 1440;
  private static final int WINDOW_EVENTS = 600;
  private static final List<String> PEERS = List.of("t-digest", "DDSketch", "KLL");

  @Override
  public void run(Report report) {
    for (Trace trace : Trace.values()) {
      double[] values = trace.read();
      if (values.length == 0) {
        continue;
      }
      // A day replays the trace again and again, in its own order.
      double[][] day = new double[WINDOWS][WINDOW_EVENTS];
      for (int i = 0; i < WINDOWS * WINDOW_EVENTS; i++) {
        day[i / WINDOW_EVENTS][i % WINDOW_EVENTS] = values[i % values.length];
      }
      judge(report, "window", trace, new double[][] {values});
      judge(report, "day", trace, day);
    }
  }

  private static void judge(Report report, String name, Trace trace, double[][] windows) {
    Table table =
        report.table(
            name,
            "trace",
            "bytes",
            "Thimble",
            "its rows",
            "t-digest",
            "DDSketch",
            "KLL",
            "Thimble loses to");
    double[] sorted = Arrays.stream(windows).flatMapToDouble(Arrays::stream).sorted().toArray();
    for (int bytes : SIZES) {
      dev.thimble.agent.summary.report.Report ours = thimble(windows, bytes);
      double own = worstError(q -> ours.bounds(q).estimate(), sorted);
      double[] errors = {
        worstError(largest(10, 2000, size -> tDigest(windows, size, bytes)), sorted),
        worstError(largest(2, 2000, size -> ddSketch(windows, 1.0 / size, bytes)), sorted),
        worstError(largest(8, 1000, size -> kll(windows, size, bytes)), sorted)
      };
      StringJoiner better = new StringJoiner(", ");
      for (int peer = 0; peer < errors.length; peer++) {
        if (errors[peer] < own) {
          better.add(PEERS.get(peer));
        }
      }
      table.row(
          trace.title(),
          bytes,
          percent(own),
          ours.summary().items().size(),
          percent(errors[0]),
          percent(errors[1]),
          percent(errors[2]),
          better);
    }
  }

  private static dev.thimble.agent.summary.report.Report thimble(double[][] windows, int bytes) {
    SampleSpec spec = SampleSpec.of(Settings.NONE);
    SeededBits bits = new SeededBits(1);
    Series series = Series.open(spec, new EventShape(EventKind.READINGS, false, "value"), bits);
    Merger merger = new Merger(Merger.ANY_SIZE, bits);
    WindowIds ids = new WindowIds();
    for (double[] window : windows) {
      for (double value : window) {
        series.offer(new Sketch.Reading(value, Event.NO_TIME, "a reading"));
      }
      Summary whole = series.close(Timeline.UTC, Label.of("os", 0).withId(ids.next()));
      byte[] sent =
          Snapshots.FORM.encode(new Fitter(Snapshots.FORM, bytes).fit(spec.report(whole), bits));
      if (sent.length > bytes) {
        throw new IllegalStateException(sent.length + " bytes are over " + bytes);
      }
      merger.add(
          new FrameReader(Snapshots.FORMAT, new ByteArrayInputStream(sent), "sent")
              .next(SummaryCodec::read),
          "a window");
    }
    return spec.report(merger.result());
  }

  // Each peer returns null if a window does not fit.
  private static DoubleUnaryOperator tDigest(double[][] windows, int compression, int bytes) {
    MergingDigest all = new MergingDigest(Math.max(1000, compression));
    for (double[] window : windows) {
      MergingDigest digest = new MergingDigest(compression);
      Arrays.stream(window).forEach(digest::add);
      if (digest.smallByteSize() > bytes) {
        return null;
      }
      if (windows.length == 1) {
        return digest::quantile;
      }
      all.add(digest);
    }
    return all::quantile;
  }

  private static DoubleUnaryOperator ddSketch(double[][] windows, double accuracy, int bytes) {
    DDSketch all = DDSketches.unboundedDense(accuracy);
    for (double[] window : windows) {
      DDSketch sketch = DDSketches.unboundedDense(accuracy);
      Arrays.stream(window).forEach(sketch);
      GrowingByteArrayOutput out = GrowingByteArrayOutput.withDefaultInitialCapacity();
      try {
        sketch.encode(out, false);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      if (out.numWrittenBytes() > bytes) {
        return null;
      }
      all.mergeWith(sketch);
    }
    return all::getValueAtQuantile;
  }

  private static DoubleUnaryOperator kll(double[][] windows, int k, int bytes) {
    KllDoublesSketch all = KllDoublesSketch.newHeapInstance(1000);
    for (double[] window : windows) {
      KllDoublesSketch sketch = KllDoublesSketch.newHeapInstance(k);
      Arrays.stream(window).forEach(sketch::update);
      if (sketch.getSerializedSizeBytes() > bytes) {
        return null;
      }
      all.merge(sketch);
    }
    return all::getQuantile;
  }

  /** The finest setting that fits, to within a twentieth; null if none does. */
  private static DoubleUnaryOperator largest(
      int least, int most, IntFunction<DoubleUnaryOperator> sketch) {
    DoubleUnaryOperator fitting = null;
    for (int size = most; fitting == null && size >= least; size -= 1 + size / 20) {
      fitting = sketch.apply(size);
    }
    return fitting;
  }

  // A median near zero has no relative error worth the name, so the quartiles' spread is its scale.
  private static double worstError(DoubleUnaryOperator quantile, double[] sorted) {
    if (quantile == null) {
      return Double.NaN;
    }
    double spread = sorted[sorted.length * 3 / 4] - sorted[sorted.length / 4];
    boolean aroundZero = sorted[sorted.length / 4] < 0 && sorted[sorted.length * 3 / 4] > 0;
    return Arrays.stream(LEVELS)
        .map(
            q -> {
              double truth = sorted[Quantiles.index(q, sorted.length)];
              return Math.abs(quantile.applyAsDouble(q) - truth)
                  / (aroundZero && q == 0.5 ? spread : Math.abs(truth));
            })
        .max()
        .orElseThrow();
  }

  private static String percent(double share) {
    return Double.isNaN(share) ? "" : String.format(Locale.ROOT, "%.2f%%", 100 * share);
  }
}
