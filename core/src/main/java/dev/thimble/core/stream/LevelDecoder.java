package dev.thimble.core.stream;

/**
 * Recovers all the keys of one level's table, working on a copy. It takes out a key that is alone
 * in a cell, which may leave others alone, until nothing is left: Goodrich and Mitzenmacher's
 * invertible Bloom lookup table.
 */
final class LevelDecoder {
  private static final int RANK = 0;
  private static final int COUNT = 1;
  private static final int KEY = 2;

  private final long[] table;
  // An entry is as long as a cell, and each recovered key empties one cell for good.
  private final long[] entries;
  private int used;

  LevelDecoder(int tableWords) {
    table = new long[tableWords];
    entries = new long[tableWords];
  }

  long stateBits() {
    return 2L * table.length * Long.SIZE + Integer.SIZE;
  }

  /** Returns how many keys the table at {@code from} holds, or -1 if some cannot be recovered. */
  int recover(long[] cells, int from, int repetition, SketchShape shape, KeyCoder coder) {
    System.arraycopy(cells, from, table, 0, table.length);
    int stride = coder.cellWords();
    used = 0;
    for (int usedBefore = -1; usedBefore < used; ) {
      usedBefore = used;
      for (int at = 0; at < table.length && used < entries.length; at += stride) {
        long count = coder.decode(table, at);
        if (count != 0) {
          coder.addToTable(table, 0, repetition, shape);
          entries[used + RANK] = coder.rank(repetition);
          entries[used + COUNT] = count;
          System.arraycopy(coder.key, 0, entries, used + KEY, coder.key.length);
          used += stride;
        }
      }
    }
    return KeyCoder.isZero(table, 0, table.length) ? used / stride : -1;
  }

  /** Writes the {@code wanted} recovered keys of lowest rank, as items {@code first} and on. */
  void copyLowest(int wanted, int keyWords, long[] keysOut, long[] countsOut, int first) {
    int stride = KEY + keyWords;
    // Finds, bit by bit, the greatest rank that has fewer than `wanted` below it.
    long cut = 0;
    for (long bit = Long.MIN_VALUE; bit != 0; bit >>>= 1) {
      if (countBelow(cut | bit, stride) < wanted) {
        cut |= bit;
      }
    }
    int ties = wanted - countBelow(cut, stride);
    int item = first;
    for (int at = 0; at < used; at += stride) {
      int order = Long.compareUnsigned(entries[at + RANK], cut);
      if (order < 0 || (order == 0 && ties-- > 0)) {
        System.arraycopy(entries, at + KEY, keysOut, item * keyWords, keyWords);
        countsOut[item++] = entries[at + COUNT];
      }
    }
  }

  private int countBelow(long rank, int stride) {
    int count = 0;
    for (int at = 0; at < used; at += stride) {
      count += Long.compareUnsigned(entries[at + RANK], rank) < 0 ? 1 : 0;
    }
    return count;
  }
}
