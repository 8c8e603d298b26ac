package dev.thimble.agent.window;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.Key;
import dev.thimble.agent.window.series.Series;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The keys that have a place, each with its series. A key that was silent for a whole window loses
 * its place to the next new one. Finding a key allocates only while the table grows.
 */
final class KeyTable {
  private final int columns;
  private final int most;
  private final List<Entry> entries = new ArrayList<>();
  private final @Nullable Entry[] buckets;
  private final Entry others;
  private int firstIdle;

  /** How recently a key was heard. Checkpoints depend on the order. */
  enum Activity {
    THIS_WINDOW,
    LAST_WINDOW,
    IDLE
  }

  /** A key's place. */
  static final class Entry {
    final @Nullable Series[] series;
    final byte[] key;
    int length;
    // How many keys had the place before this one.
    long evictions;
    long alarmedAt = Event.NO_TIME;
    Activity activity = Activity.THIS_WINDOW;
    private int hash;
    private @Nullable Entry next;

    private Entry(int columns, int room) {
      series = new Series[columns];
      key = new byte[room];
    }

    String text() {
      return new String(key, 0, length, StandardCharsets.UTF_8);
    }
  }

  KeyTable(int columns, int most) {
    this.columns = columns;
    this.most = most;
    buckets = new Entry[Integer.highestOneBit(2 * most + 1)];
    others = new Entry(columns, 0);
  }

  /** The place that all keys without one share, and the only place of a stream without keys. */
  Entry others() {
    return others;
  }

  /** The key's place, which is {@link #others} if there is no room. */
  Entry find(Key key) {
    int hash = key.hash();
    Entry entry = buckets[hash & (buckets.length - 1)];
    while (entry != null && !(entry.hash == hash && key.matches(entry.key, entry.length))) {
      entry = entry.next;
    }
    entry = entry == null ? admit(key) : entry;
    entry.activity = Activity.THIS_WINDOW;
    return entry;
  }

  private Entry admit(Key key) {
    Entry entry;
    if (entries.size() < most) {
      entry = new Entry(columns, Key.MAX_BYTES);
      entries.add(entry);
    } else {
      while (firstIdle < most && entries.get(firstIdle).activity != Activity.IDLE) {
        firstIdle++;
      }
      if (firstIdle == most) {
        return others;
      }
      entry = evict(entries.get(firstIdle));
    }
    key.copyTo(entry.key);
    entry.length = key.length();
    entry.hash = key.hash();
    entry.next = buckets[entry.hash & (buckets.length - 1)];
    buckets[entry.hash & (buckets.length - 1)] = entry;
    return entry;
  }

  private Entry evict(Entry entry) {
    entry.evictions++;
    entry.alarmedAt = Event.NO_TIME;
    int bucket = entry.hash & (buckets.length - 1);
    if (buckets[bucket] == entry) {
      buckets[bucket] = entry.next;
    }
    for (Entry before = buckets[bucket]; before != null; before = before.next) {
      before.next = before.next == entry ? entry.next : before.next;
    }
    for (Series series : entry.series) {
      if (series != null) {
        series.rate().forget();
      }
    }
    return entry;
  }

  /** Every place in the order that they were made, and then {@link #others}. */
  List<Entry> all() {
    List<Entry> all = new ArrayList<>(entries);
    all.add(others);
    return all;
  }

  /** Ends a window, and returns the places that were heard in it by key, and then the others'. */
  List<Entry> endWindow() {
    Map<String, Entry> heard = new TreeMap<>();
    for (Entry entry : entries) {
      if (entry.activity == Activity.THIS_WINDOW) {
        heard.put(entry.text(), entry);
      }
      entry.activity =
          entry.activity == Activity.THIS_WINDOW ? Activity.LAST_WINDOW : Activity.IDLE;
    }
    firstIdle = 0;
    List<Entry> ordered = new ArrayList<>(heard.values());
    ordered.add(others);
    return ordered;
  }
}
