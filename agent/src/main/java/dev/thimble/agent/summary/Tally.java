package dev.thimble.agent.summary;

import dev.thimble.agent.statistic.Totals;
import java.math.BigDecimal;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What is counted about a window.
 *
 * @param counts those that apply to it
 * @param min the least value seen: a Long for distinct integers, else a Double; null if none
 * @param max the greatest
 */
public record Tally(Map<Counter, Long> counts, @Nullable Number min, @Nullable Number max) {
  /** A result key with a count. Snapshots depend on the order, so add only at the end. */
  public enum Counter {
    /** Events offered to the sampler. */
    SEEN(false),
    /** Records with no usable value. */
    SKIPPED(false),
    /** Events lost before they were read. */
    DROPPED(false),
    /** In a window that is cut by event time, events with a time before its start. */
    LATE(false),
    /** Bits drawn in the window. */
    RANDOM_BITS(false),
    /** Bits that the sampler and its slots held. */
    STATE_BITS(true),
    /** Bits that the census held. */
    CENSUS_BITS(true),
    /** Bits that the sums, the extremes and the counts of fractions held. */
    STATS_BITS(true),
    /** If the sample carries records: the bytes of the longest that it might have kept. */
    LONGEST_RECORD(true);

    private final boolean isSize;

    Counter(boolean isSize) {
      this.isSize = isSize;
    }
  }

  /** A sampler's tally, with nothing lost so far. */
  public static Tally of(
      long seen, long randomBits, long stateBits, @Nullable Number min, @Nullable Number max) {
    return new Tally(
            Map.of(
                Counter.SEEN, seen, Counter.RANDOM_BITS, randomBits, Counter.STATE_BITS, stateBits),
            min,
            max)
        .plusLosses(0, 0);
  }

  /** A count, or 0 if it does not apply. */
  public long get(Counter counter) {
    return counts.getOrDefault(counter, 0L);
  }

  /** Events offered to the sampler. */
  public long seen() {
    return get(Counter.SEEN);
  }

  /** Records with no usable value. */
  public long skipped() {
    return get(Counter.SKIPPED);
  }

  /** Events lost before they were read. */
  public long dropped() {
    return get(Counter.DROPPED);
  }

  /** Bits drawn in the window. */
  public long randomBits() {
    return get(Counter.RANDOM_BITS);
  }

  /** Bits that the sampler and its slots held. */
  public long stateBits() {
    return get(Counter.STATE_BITS);
  }

  /** The tally with another value for a count. */
  public Tally with(Counter counter, long count) {
    Map<Counter, Long> changed = new EnumMap<>(Counter.class);
    changed.putAll(counts);
    changed.put(counter, count);
    return new Tally(changed, min, max);
  }

  /** The tally without a count. */
  public Tally without(Counter counter) {
    Map<Counter, Long> changed = new EnumMap<>(Counter.class);
    changed.putAll(counts);
    changed.remove(counter);
    return new Tally(changed, min, max);
  }

  /** The tally without the counts that tell of memory. */
  public Tally withoutSizes() {
    Tally rest = this;
    for (Counter counter : counts.keySet()) {
      rest = counter.isSize ? rest.without(counter) : rest;
    }
    return rest;
  }

  /** The tally with more of a count, which stops at the largest long. */
  public Tally plus(Counter counter, long more) {
    long sum = get(counter) + more;
    return with(counter, sum < 0 && more > 0 ? Long.MAX_VALUE : sum);
  }

  /** The tally with more records skipped and events dropped. */
  public Tally plusLosses(long skipped, long dropped) {
    return plus(Counter.SKIPPED, skipped).plus(Counter.DROPPED, dropped);
  }

  /** Counts add up, unless one side lacks them; of sizes the larger stays. */
  public Tally merge(Tally other) {
    Tally merged = new Tally(Map.of(), extreme(min, other.min, -1), extreme(max, other.max, 1));
    for (Counter counter : Counter.values()) {
      boolean mine = counts.containsKey(counter);
      boolean theirs = other.counts.containsKey(counter);
      if (counter.isSize && (mine || theirs)) {
        merged = merged.with(counter, Math.max(get(counter), other.get(counter)));
      } else if (mine && theirs) {
        merged = merged.with(counter, get(counter)).plus(counter, other.get(counter));
      }
    }
    return merged;
  }

  private static @Nullable Number extreme(
      @Nullable Number first, @Nullable Number second, int sign) {
    if (first == null || second == null) {
      return first == null ? second : first;
    }
    return exact(first).compareTo(exact(second)) * sign >= 0 ? first : second;
  }

  private static BigDecimal exact(Number number) {
    return number instanceof Long whole
        ? BigDecimal.valueOf(whole)
        : new BigDecimal(number.doubleValue());
  }

  /** What a statistic needs to know of these counts. */
  public Totals totals(boolean fitted) {
    return new Totals(
        seen(),
        min == null ? Double.NaN : min.doubleValue(),
        max == null ? Double.NaN : max.doubleValue(),
        fitted);
  }
}
