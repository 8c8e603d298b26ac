package dev.thimble.sim.bench;

import dev.thimble.core.stream.DoubleRecorder;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.LongSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.HdrHistogram.Recorder;

/** The thread-safe recorder beside HdrHistogram's, while one more thread drains it. */
final class RecorderSuite implements Suite {
  private static final int DIGITS = 2;
  private static final int PASSES = 100;
  private static final int ROUNDS = 5;
  private static final int DRAIN_MILLIS = 10;

  private final Random random = new Random(1);
  private final double[] latencies =
      DoubleStream.generate(() -> Math.ceil(Math.exp(random.nextGaussian(5, 2))))
          .limit(1 << 16)
          .toArray();

  /** One recorder: how to offer all the latencies, and how to drain it and count what came. */
  private record Contender(String name, Runnable offerAll, LongSupplier drain) {}

  @Override
  public void run(Report report) throws InterruptedException, ExecutionException {
    DoubleRecorder ours = new DoubleRecorder(64);
    Recorder whole = new Recorder(DIGITS);
    org.HdrHistogram.DoubleRecorder real = new org.HdrHistogram.DoubleRecorder(DIGITS);
    Recorder bounded = new Recorder(1L << 32, DIGITS);
    Contender thimble =
        new Contender(
            "",
            () -> {
              for (double value : latencies) {
                ours.offer(value);
              }
            },
            () -> ours.drain().seen());
    List<Contender> peers =
        List.of(
            new Contender(
                "`DoubleRecorder`",
                () -> {
                  for (double value : latencies) {
                    real.recordValue(value);
                  }
                },
                () -> real.getIntervalHistogram().getTotalCount()),
            new Contender(
                "`Recorder`",
                () -> offerWhole(whole),
                () -> whole.getIntervalHistogram().getTotalCount()),
            new Contender(
                "`Recorder` with a fixed range",
                () -> offerWhole(bounded),
                () -> bounded.getIntervalHistogram().getTotalCount()));
    for (int writers : new int[] {1, 4}) {
      double nanos = medianNanos(thimble, writers);
      for (Contender peer : peers) {
        report.compare(
            writers == 1 ? "1 writer" : writers + " writers",
            "HdrHistogram's " + peer.name(),
            nanos,
            medianNanos(peer, writers),
            "ns",
            Target.atMost(1));
      }
    }
  }

  private void offerWhole(Recorder recorder) {
    for (double value : latencies) {
      recorder.recordValue((long) value);
    }
  }

  private double medianNanos(Contender recorder, int writers)
      throws InterruptedException, ExecutionException {
    double[] rounds = new double[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      rounds[round] = nanos(recorder, writers);
    }
    return Timings.median(rounds);
  }

  private double nanos(Contender recorder, int writers)
      throws InterruptedException, ExecutionException {
    List<FutureTask<Long>> tasks =
        Stream.generate(() -> new FutureTask<>(() -> write(recorder, PASSES / writers)))
            .limit(writers)
            .toList();
    tasks.forEach(task -> new Thread(task).start());
    long drained = 0;
    while (!tasks.stream().allMatch(FutureTask::isDone)) {
      Thread.sleep(DRAIN_MILLIS);
      drained += recorder.drain().getAsLong();
    }
    drained += recorder.drain().getAsLong();
    if (drained != (long) PASSES * latencies.length) {
      throw new IllegalStateException("a recorder lost values, and gave " + drained);
    }
    double nanos = 0;
    for (FutureTask<Long> task : tasks) {
      nanos += (double) task.get();
    }
    return nanos / (double) drained;
  }

  private static long write(Contender recorder, int passes) {
    for (int pass = 0; pass < passes; pass++) {
      recorder.offerAll().run();
    }
    return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
  }
}
