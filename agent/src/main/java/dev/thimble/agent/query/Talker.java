package dev.thimble.agent.query;

import dev.thimble.core.estimate.Bounded;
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
 * @param share its share of the events, of their bytes, or of their weight
 * @param amount its events or bytes, if they were counted
 */
public record Talker(String key, Fraction share, @Nullable Bounded amount) {
  /** How many are listed. */
  public static final int LISTED = 10;

  /** One that was estimated from a sample. */
  public Talker(String key, Fraction share) {
    this(key, share, null);
  }

  /** Whether it was counted, so that its bounds hold whatever the sample is. */
  public boolean certain() {
    return amount != null;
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
