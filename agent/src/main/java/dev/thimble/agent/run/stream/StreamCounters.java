package dev.thimble.agent.run.stream;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.output.Status.StreamCounts;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.support.FaultLog;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * A stream's counts across all its readers and windows. It has a lock of its own that nobody holds
 * for long, so that reading it never waits for the sampler. Thread-safe.
 */
final class StreamCounters {
  private final AtomicLong seen = new AtomicLong();
  private final AtomicLong refused = new AtomicLong();
  private final AtomicLong lastValue = new AtomicLong(Double.doubleToRawLongBits(Double.NaN));
  private final AtomicLong lastRead = new AtomicLong();
  private @Nullable EventReader reader;
  private boolean up;
  private long skipped;
  private long dropped;
  private long failures;
  private long windows;
  private long randomBits;
  private long stateBits;
  private String entropy = "";

  /** Only from one thread at a time. */
  void countEvents(long events) {
    seen.lazySet(seen.getPlain() + events);
  }

  void noteValue(double value) {
    lastValue.lazySet(Double.doubleToRawLongBits(value));
  }

  /** Once for each batch of events, since reading the clock costs as much as an event. */
  void noteArrival() {
    lastRead.lazySet(System.nanoTime());
  }

  /** A record that the source gave and a window skipped. */
  void countRefused() {
    refused.incrementAndGet();
  }

  synchronized void setUp(boolean delivering) {
    up = delivering;
  }

  /** Counts this reader's losses from now on, and keeps those of the one before. */
  synchronized void follow(@Nullable EventReader next) {
    skipped = skipped();
    dropped = dropped();
    reader = next;
  }

  synchronized void addLosses(long moreSkipped, long moreDropped) {
    skipped += moreSkipped;
    dropped += moreDropped;
  }

  synchronized void countFailure() {
    failures++;
    up = false;
  }

  synchronized void noteSampler(long bits, String source) {
    stateBits = bits;
    entropy = source;
  }

  synchronized void countWindow(List<Summary> results) {
    windows++;
    for (Summary result : results) {
      randomBits += result.tally().randomBits();
    }
  }

  synchronized long skipped() {
    return skipped + (reader == null ? 0 : reader.skipped());
  }

  synchronized long dropped() {
    return dropped + (reader == null ? 0 : reader.dropped());
  }

  synchronized StreamCounts counts(String name, FaultLog.Health health) {
    return new StreamCounts(
        name,
        up,
        seen.get(),
        skipped() + refused.get(),
        dropped(),
        failures,
        windows,
        randomBits,
        stateBits,
        entropy,
        Double.longBitsToDouble(lastValue.get()),
        System.nanoTime() - lastRead.get(),
        health);
  }
}
