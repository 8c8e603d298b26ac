package dev.thimble.agent.query;

import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.FlowField;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.support.Formatting;
import dev.thimble.core.estimate.Fraction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One of the most frequent values of a field.
 *
 * @param key the value, as text
 * @param share its share of the events, or of their weight
 */
public record Talker(String key, Fraction share) {
  /** How many are listed. */
  public static final int LISTED = 10;

  /** An item's value of a field of {@link Questions#top}, or null if it lacks that. */
  public static @Nullable String keyOf(String field, Items items, int item, Flow scratch) {
    FlowField part = FlowField.named(field);
    return part == null
        ? Formatting.number(items.number(item))
        : part.of(items.flow(item, scratch));
  }

  /** The keys with the largest amounts, largest first; equal ones in the order of their text. */
  public static List<String> largest(Map<String, Double> amounts) {
    List<Map.Entry<String, Double>> entries = new ArrayList<>(new TreeMap<>(amounts).entrySet());
    entries.sort(Collections.reverseOrder(Map.Entry.comparingByValue()));
    List<String> keys = new ArrayList<>();
    for (Map.Entry<String, Double> entry : entries.subList(0, Math.min(LISTED, entries.size()))) {
      keys.add(entry.getKey());
    }
    return keys;
  }
}
