package dev.thimble.sim.report;

import dev.thimble.agent.event.Event;
import dev.thimble.sim.replay.Experiment;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.stream.IntStream;

/** A trace of any length as the least, mean and greatest value in each of a few hundred steps. */
final class Envelope {
  private static final int STEPS = 400;
  private static final double NANOS_PER_SECOND = 1e9;

  private final boolean timed;
  private final long[] counts = new long[STEPS];
  private final double[][] steps = new double[STEPS][4];

  private Envelope(Experiment experiment, boolean timed, long earliest, long latest) {
    this.timed = timed;
    double start = x(0, earliest);
    double end = x(Math.max(1, experiment.seen() - 1), latest);
    experiment.eachEvent(
        (index, time, value) -> {
          double x = x(index, time);
          add((int) Math.min(STEPS - 1, (x - start) / (end - start) * STEPS), x, value);
        });
    // The chart spans these places, and no sampled point may fall outside it.
    steps[0][0] = start;
    steps[STEPS - 1][0] = end;
  }

  /** Over time, unless an event has none, or gaps and jumps of the clock leave most of it empty. */
  static Envelope of(Experiment experiment) {
    LongSummaryStatistics times = new LongSummaryStatistics();
    experiment.eachEvent((index, time, value) -> times.accept(time));
    if (times.getMin() != Event.NO_TIME && times.getMin() < times.getMax()) {
      Envelope byTime = new Envelope(experiment, true, times.getMin(), times.getMax());
      if (2L * byTime.rows().size() > Math.min(STEPS, experiment.seen())) {
        return byTime;
      }
    }
    return new Envelope(experiment, false, 0, 0);
  }

  /** Whether places are seconds since the epoch; if not, they count events. */
  boolean isTimed() {
    return timed;
  }

  double x(long index, long time) {
    return timed ? (double) time / NANOS_PER_SECOND : (double) index;
  }

  /** The place, least, mean and greatest value of each step that has events. */
  List<double[]> rows() {
    return IntStream.range(0, STEPS).filter(i -> counts[i] > 0).mapToObj(i -> steps[i]).toList();
  }

  private void add(int step, double x, double value) {
    double[] row = steps[step];
    long count = ++counts[step];
    row[0] += (x - row[0]) / (double) count;
    row[1] = count == 1 ? value : Math.min(row[1], value);
    row[2] += value / (double) count - row[2] / (double) count;
    row[3] = count == 1 ? value : Math.max(row[3], value);
  }
}
