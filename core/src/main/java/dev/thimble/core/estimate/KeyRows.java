package dev.thimble.core.estimate;

import java.util.Arrays;

/**
 * Keys of a fixed number of words, in rows numbered from 0, and an index from a key to its row.
 *
 * <p>The hash is no secret, so someone may choose keys that collide. A key is therefore looked for
 * in only a few places of the hash table. If all of those are taken, it goes in a sorted list,
 * which is searched by bisection.
 */
final class KeyRows {
  /** What {@link #find} gives for a key that has no row. */
  static final int ABSENT = -1;

  static final long MULTIPLIER = 0x9E3779B97F4A7C15L;
  private static final int PLACES_PER_ROW = 3;
  private static final int PROBES = 8;

  private final int words;
  private final long[] keys;
  // Open addressing: a row plus 1, or 0 if free. The last few are no key's first place.
  private final char[] places;
  // The rows whose places were all taken, in the order of their keys.
  private final char[] crowded;
  private int crowdedRows;
  private int rows;

  KeyRows(int capacity, int words) {
    this.words = words;
    keys = new long[capacity * words];
    places = new char[PLACES_PER_ROW * capacity + PROBES];
    crowded = new char[capacity];
  }

  int words() {
    return words;
  }

  int rows() {
    return rows;
  }

  /** All keys, row after row. */
  long[] keys() {
    return keys;
  }

  long stateBits() {
    return (long) keys.length * Long.SIZE
        + (long) (places.length + crowded.length) * Character.SIZE
        + 3 * Integer.SIZE;
  }

  /** Forgets all rows. Their keys stay in {@link #keys}, and can be added again in order. */
  void clear() {
    Arrays.fill(places, (char) 0);
    crowdedRows = 0;
    rows = 0;
  }

  /** The row of the key at {@code key[from]}, or {@link #ABSENT}. */
  int find(long[] key, int from) {
    int place = home(key, from);
    for (int end = place + PROBES; place < end; place++) {
      int row = places[place] - 1;
      if (row == ABSENT || holds(row, key, from)) {
        return row;
      }
    }
    int rank = rankAmongCrowded(key, from);
    return rank < 0 ? ABSENT : crowded[rank];
  }

  /** The row of a key of one word, which gets the next row if it is new. There must be room. */
  int findOrAdd(long key) {
    int place = place(key * MULTIPLIER);
    for (int end = place + PROBES; place < end; place++) {
      int row = places[place] - 1;
      if (row == ABSENT) {
        keys[rows] = key;
        places[place] = (char) ++rows;
        return rows - 1;
      }
      if (keys[row] == key) {
        return row;
      }
    }
    keys[rows] = key;
    return findOrAddCrowded(keys, rows);
  }

  /** The same for the key at {@code key[from]}. */
  int findOrAdd(long[] key, int from) {
    if (words == 1) {
      return findOrAdd(key[from]);
    }
    int place = home(key, from);
    for (int end = place + PROBES; place < end; place++) {
      int row = places[place] - 1;
      if (row == ABSENT) {
        places[place] = (char) (rows + 1);
        return append(key, from);
      }
      if (holds(row, key, from)) {
        return row;
      }
    }
    return findOrAddCrowded(key, from);
  }

  private int findOrAddCrowded(long[] key, int from) {
    int rank = rankAmongCrowded(key, from);
    if (rank >= 0) {
      return crowded[rank];
    }
    System.arraycopy(crowded, ~rank, crowded, ~rank + 1, crowdedRows++ - ~rank);
    crowded[~rank] = (char) rows;
    return append(key, from);
  }

  /** The key's place in the sorted list, or the complement of the place where it would go. */
  private int rankAmongCrowded(long[] key, int from) {
    int low = 0;
    int high = crowdedRows;
    while (low < high) {
      int middle = (low + high) >>> 1;
      int order = 0;
      for (int word = 0; word < words && order == 0; word++) {
        order = Long.compare(keys[crowded[middle] * words + word], key[from + word]);
      }
      if (order == 0) {
        return middle;
      }
      low = order < 0 ? middle + 1 : low;
      high = order < 0 ? high : middle;
    }
    return ~low;
  }

  private int append(long[] key, int from) {
    for (int word = 0; word < words; word++) {
      keys[rows * words + word] = key[from + word];
    }
    return rows++;
  }

  private boolean holds(int row, long[] key, int from) {
    long difference = 0;
    for (int word = 0; word < words; word++) {
      difference |= keys[row * words + word] ^ key[from + word];
    }
    return difference == 0;
  }

  private int home(long[] key, int from) {
    long hash = 0;
    for (int word = 0; word < words; word++) {
      hash = (Long.rotateLeft(hash, 29) ^ key[from + word]) * MULTIPLIER;
    }
    return place(hash);
  }

  private int place(long hash) {
    return (int) ((hash >>> 32) * (places.length - PROBES) >>> 32);
  }
}
