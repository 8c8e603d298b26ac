package dev.thimble.agent.statistic;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BinaryOperator;

/**
 * How two windows meet in a merge. Both saw events.
 *
 * @param first the totals of the one whose events come first
 * @param later those of the other
 * @param laterEndsLast false if the windows were given out of order
 */
public record Seam(Totals first, Totals later, boolean laterEndsLast) {
  /**
   * Merges what both counted of each field. A field that one side lacks is kept only if that side
   * was fitted, and so may have given it up.
   */
  public <T> Map<String, T> mergeFields(
      Map<String, T> ofFirst, Map<String, T> ofLater, BinaryOperator<T> merger) {
    Map<String, T> both = new LinkedHashMap<>(ofFirst);
    ofLater.forEach((field, counts) -> both.merge(field, counts, merger));
    if (!first.fitted()) {
      both.keySet().retainAll(ofFirst.keySet());
    }
    if (!later.fitted()) {
      both.keySet().retainAll(ofLater.keySet());
    }
    return both;
  }
}
