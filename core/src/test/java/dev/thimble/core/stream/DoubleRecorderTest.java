package dev.thimble.core.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.thimble.core.estimate.Histogram;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.testing.Allocations;
import dev.thimble.core.testing.Rounds;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DoubleRecorderTest {
  private static final int WRITERS = 6;

  private final DoubleRecorder recorder = new DoubleRecorder(8, 16, new SeededBits(1));

  @Test
  void everyValueIsInExactlyOneDrainAndNoWriterWaits() throws Exception {
    int each = Rounds.of(8_000_000);
    // Loads the classes, for which threads would wait.
    write(0, 1000);
    recorder.drain();
    List<FutureTask<Long>> writers =
        IntStream.range(0, WRITERS)
            .mapToObj(value -> new FutureTask<>(() -> write(value, each)))
            .toList();
    writers.forEach(writer -> new Thread(writer).start());
    long[] counts = new long[WRITERS];
    double sum = 0;
    int drains = 0;
    for (boolean last = false; !last; drains++) {
      last = writers.stream().allMatch(FutureTask::isDone);
      DoubleSummary interval = recorder.drain();
      Histogram census = interval.census();
      assertThat(census.count()).isEqualTo(interval.seen());
      for (int bin = 0; bin < census.bins(); bin++) {
        counts[(int) census.least(bin)] += census.count(bin);
      }
      sum += interval.sum();
    }
    assertThat(counts).containsOnly(each);
    assertThat(sum).isEqualTo(15.0 * each);
    assertThat(drains).isGreaterThan(1);
    for (FutureTask<Long> writer : writers) {
      assertThat(writer.get()).isZero();
    }
  }

  /** Returns how often the thread blocked or waited meanwhile. */
  private long write(int value, int times) {
    long id = Thread.currentThread().getId();
    ThreadInfo before = ManagementFactory.getThreadMXBean().getThreadInfo(id);
    for (int i = 0; i < times; i++) {
      recorder.offer(value);
    }
    ThreadInfo after = ManagementFactory.getThreadMXBean().getThreadInfo(id);
    return after.getBlockedCount()
        - before.getBlockedCount()
        + after.getWaitedCount()
        - before.getWaitedCount();
  }

  // 16,000 items are a quarter ones, give or take 55; 220 is exceeded once in 10,000 runs.
  @Test
  void theSampleOfEachIntervalIsFair() {
    long ones = 0;
    for (int interval = 0; interval < 2000; interval++) {
      recorder.offer(1, 100);
      recorder.offer(0, 300);
      ones += (long) Arrays.stream(recorder.drain().sample()).sum();
    }
    assertThat(ones).isBetween(4000 - 220L, 4000 + 220L);
  }

  @Test
  void aRefusedValueLeavesItsLaneFreeAndOfferingAllocatesNothing() {
    assertThatIllegalArgumentException().isThrownBy(() -> recorder.offer(Double.NaN));
    assertThat(recorder.drain().seen()).isZero();
    assertThat(Allocations.inSteadyState(() -> recorder.offer(1))).isZero();
  }
}
