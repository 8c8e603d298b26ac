package dev.thimble.agent.output.budget;

import dev.thimble.agent.support.Clock;
import java.util.Arrays;
import java.util.function.LongSupplier;

/**
 * What is in a {@link Bucket} now. It fills by the monotonic clock, and only while the agent runs,
 * so no jump of the wall clock can add to it. Not thread-safe.
 */
final class Allowance {
  // Windows keep three quarters of the inflow, however many alarms there are.
  private static final double RESERVE_SHARE = 0.25;
  private static final int SLOTS = 30;

  private final Bucket bucket;
  private final Clock clock;
  private final LongSupplier meter;
  // What was spent in each thirtieth of the last span, the newest first.
  private final long[] history = new long[SLOTS];
  private double level;
  private double reserve;
  private long slotAge;
  private long metered;
  private long settledAt;

  /** Starts empty. {@code meter} counts all bytes that were spent. */
  Allowance(Bucket bucket, Clock clock, LongSupplier meter) {
    this.bucket = bucket;
    this.clock = clock;
    this.meter = meter;
    settledAt = clock.monotonic();
  }

  /** Adds what has flowed in since the last call, and takes off what was spent. */
  void settle() {
    long passed = clock.monotonic() - settledAt;
    settledAt += passed;
    double gained = bucket.inflow() * (double) passed;
    long spent = meter.getAsLong() - metered;
    metered += spent;
    level = Math.min(bucket.capacity(), level + gained) - (double) spent;
    reserve = Math.min(bucket.reserve(), reserve + RESERVE_SHARE * gained);
    long slotNanos = bucket.budget().nanos() / SLOTS;
    int slots = (int) Math.min(SLOTS, (slotAge + passed) / slotNanos);
    slotAge = (slotAge + passed) % slotNanos;
    System.arraycopy(history, 0, history, slots, SLOTS - slots);
    Arrays.fill(history, 0, slots, 0);
    history[0] += spent;
  }

  /** All that may be spent now. */
  long level() {
    return (long) Math.floor(level);
  }

  /** The part of it that is kept for alarms. */
  long reserve() {
    return (long) reserve;
  }

  /** The rest. */
  long spendable() {
    return level() - reserve();
  }

  /** Releases part of the reserve, for an alarm. */
  void release(long bytes) {
    reserve -= (double) bytes;
  }

  /** No more than the time that so many bytes take to flow in. */
  long nanosToGain(long bytes) {
    return (long) Math.ceil((double) bytes / bucket.inflow());
  }

  /** The bytes of the last span in which the agent ran. */
  long spentInSpan() {
    return Arrays.stream(history).sum();
  }

  void fill() {
    level = bucket.capacity();
    reserve = bucket.reserve();
  }

  void empty() {
    level = Math.min(0, level);
    reserve = 0;
  }

  /** Its state, as if {@code prepaid} more bytes had been spent. */
  long[] save(long prepaid) {
    long[] words = Arrays.copyOf(history, SLOTS + 3);
    words[0] += prepaid;
    words[SLOTS] = level() - prepaid;
    words[SLOTS + 1] = reserve();
    words[SLOTS + 2] = slotAge;
    return words;
  }

  void restore(long[] words) {
    if (words.length == SLOTS + 3) {
      System.arraycopy(words, 0, history, 0, SLOTS);
      level = Math.min(bucket.capacity(), (double) words[SLOTS]);
      reserve = Math.min(bucket.reserve(), (double) words[SLOTS + 1]);
      slotAge = words[SLOTS + 2] % (bucket.budget().nanos() / SLOTS);
    }
  }
}
