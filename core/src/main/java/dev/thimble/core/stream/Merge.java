package dev.thimble.core.stream;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;

/**
 * Which items of two samples make one exact sample of both their streams.
 *
 * <p>The streams must be disjoint, and the samples drawn with independent bits. A merged sample can
 * be merged again, in any tree. Costs about 2 random bits for each item, and allocates its result.
 */
public final class Merge {
  private final int[] fromFirst;
  private final int[] fromSecond;

  private Merge(int[] fromFirst, int[] fromSecond) {
    this.fromFirst = fromFirst;
    this.fromSecond = fromSecond;
  }

  /**
   * Merges uniform subsets: {@code size1} of {@code seen1} events, and {@code size2} of {@code
   * seen2}. The result has {@code size} items, or as many as the smallest side that left an event
   * out, since all of them might have to come from that side.
   */
  public static Merge ofSubsets(
      BitSource bits, int size, int size1, long seen1, int size2, long seen2) {
    if (size < 0 || size1 < 0 || size2 < 0 || size1 > seen1 || size2 > seen2) {
      throw new IllegalArgumentException(
          "cannot take "
              + size
              + " from "
              + size1
              + " of "
              + seen1
              + " and "
              + size2
              + " of "
              + seen2);
    }
    long total = sum(seen1, seen2);
    int cap = Math.min(size1 < seen1 ? size1 : size, size2 < seen2 ? size2 : size);
    int merged = (int) Math.min(Math.min(size, cap), total);
    int first = 0;
    for (int drawn = 0; drawn < merged; drawn++) {
      first += Draws.bernoulli(bits, seen1 - first, total - drawn) ? 1 : 0;
    }
    return new Merge(subset(bits, first, size1), subset(bits, merged - first, size2));
  }

  /**
   * Merges independent draws: {@code size1} from a total weight of {@code weight1}, and {@code
   * size2} from {@code weight2}. The result is no larger than any side that has weight.
   */
  public static Merge ofDraws(
      BitSource bits, int size, int size1, long weight1, int size2, long weight2) {
    long total = sum(weight1, weight2);
    int cap = Math.min(weight1 > 0 ? size1 : size, weight2 > 0 ? size2 : size);
    int merged = total == 0 ? 0 : Math.min(size, cap);
    int first = 0;
    for (int drawn = 0; drawn < merged; drawn++) {
      first += Draws.bernoulli(bits, weight1, total) ? 1 : 0;
    }
    return new Merge(subset(bits, first, size1), subset(bits, merged - first, size2));
  }

  /** The items to take from the first sample, by rising index. */
  public int[] fromFirst() {
    return fromFirst.clone();
  }

  /** The items to take from the second sample, by rising index. */
  public int[] fromSecond() {
    return fromSecond.clone();
  }

  private static long sum(long first, long second) {
    if (first < 0 || second < 0 || first + second < 0) {
      throw new IllegalArgumentException(first + " and " + second + " do not add up within 2^63");
    }
    return first + second;
  }

  private static int[] subset(BitSource bits, int count, int from) {
    int[] chosen = new int[count];
    for (int item = 0, taken = 0; taken < count; item++) {
      if (Draws.bernoulli(bits, count - taken, from - item)) {
        chosen[taken++] = item;
      }
    }
    return chosen;
  }
}
