package dev.thimble.sim.plot;

import java.util.Arrays;
import java.util.Collection;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;

/** Windows pooled by the span of time in which they start. */
final class Steps {
  // Each divides the next, and past a day they double. Half a day would zigzag with day and night.
  private static final long[] SPANS =
      LongStream.of(
              1,
              10,
              100,
              1000,
              2000,
              10_000,
              30_000,
              60_000,
              120_000,
              600_000,
              1_800_000,
              3_600_000,
              7_200_000,
              21_600_000,
              86_400_000)
          .map(TimeUnit.MILLISECONDS::toNanos)
          .toArray();

  private final long span;
  private final TreeMap<Long, Step> steps = new TreeMap<>();

  /** The finest. */
  Steps() {
    this(1);
  }

  private Steps(long span) {
    this.span = span;
  }

  void add(Step step) {
    steps.merge(Math.floorDiv(step.start(), span), step, Step::plus);
  }

  int size() {
    return steps.size();
  }

  Collection<Step> inOrder() {
    return steps.values();
  }

  /** The same windows in about half as many steps, or fewer. There must be at least 16 now. */
  Steps coarser() {
    Steps coarser = this;
    while (coarser.size() > size() * 0.6) {
      long finer = coarser.span;
      Steps next =
          new Steps(Arrays.stream(SPANS).filter(s -> s > finer).findFirst().orElse(2 * finer));
      coarser.inOrder().forEach(next::add);
      coarser = next;
    }
    return coarser;
  }
}
