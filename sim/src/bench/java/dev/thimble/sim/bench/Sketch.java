package dev.thimble.sim.bench;

import com.datadoghq.sketch.ddsketch.DDSketch;
import com.datadoghq.sketch.ddsketch.DDSketches;
import com.datadoghq.sketch.ddsketch.encoding.GrowingByteArrayOutput;
import com.tdunning.math.stats.MergingDigest;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.store.snapshot.Snapshots;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.agent.window.series.Series;
import dev.thimble.agent.window.spec.SampleSettings;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.estimate.Census;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.stream.DoubleSummary;
import java.io.IOException;
import org.apache.datasketches.kll.KllDoublesSketch;

/**
 * One way to answer quantiles. Each has a loop of its own, so that the compiler treats it as a
 * user's code would be treated.
 */
interface Sketch {
  /** The sample that Thimble keeps beside its census. */
  int SIZE = 64;

  /** Starts a window, and offers it the values one at a time. */
  void fill(double[] values);

  double quantile(double q);

  /** The window's bytes in the most compact form that its library has. */
  long bytesSent(double[] values) throws IOException;

  /** The census, the sums and a sample. */
  final class Thimble implements Sketch {
    private final DoubleSummary summary = new DoubleSummary(SIZE, new SeededBits(1));

    @Override
    public void fill(double[] values) {
      summary.reset();
      for (double value : values) {
        summary.offer(value);
      }
    }

    @Override
    public double quantile(double q) {
      return summary.quantile(q).estimate();
    }

    @Override
    public long bytesSent(double[] values) {
      return compactBytes(values, SIZE);
    }
  }

  /** The census alone. The agent cannot send it with less than one item. */
  final class CensusAlone implements Sketch {
    private final Census census = new Census(Census.DEFAULT_BINS);

    @Override
    public void fill(double[] values) {
      census.reset();
      for (double value : values) {
        census.add(value);
      }
    }

    @Override
    public double quantile(double q) {
      return census.snapshot().quantile(q, new double[0]).estimate();
    }

    @Override
    public long bytesSent(double[] values) {
      return compactBytes(values, 1);
    }
  }

  /** DataSketches' KLL, with k = 200. */
  final class Kll implements Sketch {
    private final KllDoublesSketch sketch = KllDoublesSketch.newHeapInstance(200);

    @Override
    public void fill(double[] values) {
      sketch.reset();
      for (double value : values) {
        sketch.update(value);
      }
    }

    @Override
    public double quantile(double q) {
      return sketch.getQuantile(q);
    }

    @Override
    public long bytesSent(double[] values) {
      return sketch.getSerializedSizeBytes();
    }
  }

  /** Dunning's t-digest, with a compression of 100. It has no reset. */
  final class TDigest implements Sketch {
    private MergingDigest digest = new MergingDigest(100);

    @Override
    public void fill(double[] values) {
      digest = new MergingDigest(100);
      for (double value : values) {
        digest.add(value);
      }
    }

    @Override
    public double quantile(double q) {
      return digest.quantile(q);
    }

    @Override
    public long bytesSent(double[] values) {
      return digest.smallByteSize();
    }
  }

  /** Datadog's DDSketch, with a relative error of 1%. */
  final class Dd implements Sketch {
    private final DDSketch sketch = DDSketches.unboundedDense(0.01);

    @Override
    public void fill(double[] values) {
      sketch.clear();
      for (double value : values) {
        sketch.accept(value);
      }
    }

    @Override
    public double quantile(double q) {
      return sketch.getValueAtQuantile(q);
    }

    @Override
    public long bytesSent(double[] values) throws IOException {
      GrowingByteArrayOutput out = GrowingByteArrayOutput.withDefaultInitialCapacity();
      sketch.encode(out, false);
      return out.numWrittenBytes();
    }
  }

  /** The agent's {@code compact} payload for a window of readings without times. */
  private static long compactBytes(double[] values, long size) {
    SampleSpec spec = SampleSpec.of(Settings.NONE.with(SampleSettings.SIZE, size));
    Series window =
        Series.open(spec, new EventShape(EventKind.READINGS, false, "value"), new SeededBits(1));
    for (double value : values) {
      window.offer(new Reading(value, Event.NO_TIME, "a reading"));
    }
    return Snapshots.bytesOf(window.close(Timeline.UTC, Label.of("os", 0))).length;
  }

  /** An event that is only a value. */
  record Reading(double value, long time, String place) implements Event {}
}
