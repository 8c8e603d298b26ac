package dev.thimble.agent.summary;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.core.estimate.Histogram;
import dev.thimble.core.estimate.Moments;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What was counted over every event of a window, whatever its sampler kept. A part is null if the
 * window has no numbers, or comes from a release that did not count it.
 *
 * @param sums the sum, the mean and the spread
 * @param last the last value
 * @param extremes the lowest and the highest events
 * @param census the counts of all values
 * @param matches how many events matched each fraction that was declared, by {@link Query#key}
 */
public record Stats(
    @Nullable Sums sums,
    @Nullable Double last,
    @Nullable Extremes extremes,
    @Nullable Histogram census,
    Map<String, Long> matches) {

  /** Nothing was counted. */
  public static final Stats NONE = new Stats(null, null, null, null, Map.of());

  /**
   * Sums that are right to rounding.
   *
   * @param sum not finite if it overflowed
   * @param mean the mean
   * @param stddev the standard deviation, divided by n
   */
  public record Sums(double sum, double mean, double stddev) {
    /** The sums of at least one value. */
    public static Sums of(Moments moments) {
      return new Sums(moments.sum(), moments.mean(), moments.stddev());
    }

    private Moments moments(long count) {
      return Moments.of(count, Double.isFinite(sum) ? sum : Double.NaN, mean, stddev);
    }
  }

  /**
   * Whole events, the most extreme first.
   *
   * @param most how many of each were to be kept; there are fewer only if fewer were seen
   * @param lowest the lowest
   * @param highest the highest
   */
  public record Extremes(int most, Items lowest, Items highest) {
    /** The most that may be kept. */
    public static final int LIMIT = 1024;

    private Extremes merge(Extremes later, long offset) {
      int kept = Math.min(most, later.most);
      return new Extremes(
          kept,
          merge(lowest, later.lowest, 1, offset, kept),
          merge(highest, later.highest, -1, offset, kept));
    }

    private static Items merge(Items first, Items second, int sign, long offset, int most) {
      Items merged = new Items(Math.min(most, first.size() + second.size()));
      for (int item = 0, a = 0, b = 0; item < merged.size(); item++) {
        if (a < first.size() && (b == second.size() || !beats(second, b, first, a, sign))) {
          merged.copyFrom(first, new int[] {a++}, item);
        } else {
          merged.copyFrom(second, new int[] {b++}, item);
          merged.set(Field.INDEX, item, merged.get(Field.INDEX, item) + offset);
        }
      }
      return merged;
    }

    // The earlier wins a tie: by time where both have one, else by the order of the windows.
    private static boolean beats(Items later, int b, Items earlier, int a, int sign) {
      long time = later.get(Field.TIME, b);
      return later.value(b) == earlier.value(a)
          ? time != Event.NO_TIME && time < earlier.get(Field.TIME, a)
          : sign * later.value(b) < sign * earlier.value(a);
    }
  }

  /** The stats of these {@code seen} events and {@code more} others, both at least one. */
  public Stats merge(long seen, Stats other, long more, boolean otherEndsLast) {
    Sums both = null;
    if (sums != null && other.sums != null) {
      Moments moments = sums.moments(seen);
      moments.merge(other.sums.moments(more));
      both = Sums.of(moments);
    }
    Map<String, Long> common = new LinkedHashMap<>();
    for (Map.Entry<String, Long> match : matches.entrySet()) {
      Long theirs = other.matches.get(match.getKey());
      if (theirs != null) {
        common.put(match.getKey(), match.getValue() + theirs);
      }
    }
    return new Stats(
        both,
        otherEndsLast ? other.last : last,
        extremes == null || other.extremes == null ? null : extremes.merge(other.extremes, seen),
        census == null || other.census == null ? null : census.merge(other.census),
        common);
  }

  public long heapBytes() {
    return (census == null ? 0 : 3L * Long.BYTES * census.bins())
        + (extremes == null ? 0 : 512 + 2 * extremes.lowest.heapBytes());
  }
}
