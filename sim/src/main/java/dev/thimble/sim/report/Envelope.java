package dev.thimble.sim.report;

import dev.thimble.agent.source.Event;
import dev.thimble.sim.replay.Study;
import java.util.List;
import java.util.stream.IntStream;

/** A trace of any length as the least, mean and greatest value in each of a few hundred steps. */
final class Envelope {
  private static final int STEPS = 400;
  private static final double NANOS_PER_SECOND = 1e9;

  private long earliest = Long.MAX_VALUE;
  private long latest = Long.MIN_VALUE;
  private final boolean timed;
  private final long[] counts = new long[STEPS];
  private final double[][] steps = new double[STEPS][4];

  Envelope(Study study) {
    study.eachEvent(
        (index, time, value) -> {
          earliest = Math.min(earliest, time);
          latest = Math.max(latest, time);
        });
    timed = earliest != Event.NO_TIME && earliest < latest;
    double start = x(0, earliest);
    double length = x(study.seen(), latest) - start;
    study.eachEvent(
        (index, time, value) -> {
          double x = x(index, time);
          add((int) Math.min(STEPS - 1, (x - start) / length * STEPS), x, value);
        });
  }

  /** Whether places are seconds since the epoch; if some event has no time, they count events. */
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
