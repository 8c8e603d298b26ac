package dev.thimble.core.stream;

import dev.thimble.core.bits.PackedArray;
import dev.thimble.core.bits.Words;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * An order of any size, with the slot of any rank found in O(log k).
 *
 * <p>Slots are appended to a log and struck out in a bit mask; a Fenwick tree counts the bits of
 * the mask's words. When the log is full it is compacted, which costs 2 to 8 moves a call on
 * average. Places not yet written count as live: no rank below k reaches them, and appending stays
 * free.
 */
final class LoggedOrder implements ArrivalOrder {
  private static final int NONE = -1;

  private final PackedArray log;
  private final long[] live;
  private final int[] tree;
  // The words that the tree could count: a power of two.
  private final int span;
  private int end;
  private int expectedRank;
  private int expectedPlace;

  LoggedOrder(int size) {
    int spare = size >= LARGE_SIZE ? size / 2 : Math.max(size / 8, 128);
    int words = (size + spare + 63) >>> 6;
    log = new PackedArray(words << 6, PackedArray.widthOf(size - 1));
    live = new long[words];
    span = 1 << PackedArray.widthOf(words - 1);
    // No search goes into a last quarter that has no words.
    int threeQuarters = span / 4 * 3;
    tree = new int[words <= threeQuarters ? threeQuarters + 1 : span];
    clear();
  }

  @Override
  public void clear() {
    end = 0;
    expectedRank = NONE;
    Arrays.fill(live, -1L);
    for (int node = 1; node < tree.length; node++) {
      tree[node] = Integer.lowestOneBit(node) << 6;
    }
  }

  @Override
  public void append(int slot) {
    log.set(end++, slot);
    if (end == log.length()) {
      compact();
    }
  }

  @Override
  public int remove(int rank) {
    int place = rank == expectedRank ? expectedPlace : placeOf(rank);
    expectedRank = NONE;
    int word = place >>> 6;
    live[word] ^= 1L << place;
    for (int step = span >>> 1; step > 0; step >>>= 1) {
      tree[(word & -step) | step] += ((word & step) - 1) >> 31;
    }
    return (int) log.get(place);
  }

  @Override
  public void expect(int rank) {
    expectedRank = rank;
    expectedPlace = placeOf(rank);
    // Java has no prefetch, and the compiler drops a read that nothing tests.
    if (log.get(expectedPlace) < 0) {
      throw new AssertionError("a slot is negative");
    }
  }

  // The way down is random, so it has no branches. Each step waits for the last, so it takes two
  // levels at once.
  private int placeOf(int rank) {
    int rest = rank;
    int word = 0;
    for (int step = span >>> 2; step > 0; step >>>= 2) {
      int first = tree[word + step];
      int half = tree[word + 2 * step];
      int third = tree[word + 3 * step];
      int pastFirst = (first - 1 - rest) >> 31;
      int pastHalf = (half - 1 - rest) >> 31;
      int pastThird = (half + third - 1 - rest) >> 31;
      rest -= (first & (pastFirst ^ pastHalf)) + (half & pastHalf) + (third & pastThird);
      word += (step & pastFirst) + (step & pastHalf) + (step & pastThird);
    }
    if (Integer.numberOfTrailingZeros(span) % 2 == 1) {
      int half = tree[word + 1];
      int pastHalf = (half - 1 - rest) >> 31;
      rest -= half & pastHalf;
      word -= pastHalf;
    }
    return (word << 6) + Words.select(live[word], rest);
  }

  private void compact() {
    int kept = 0;
    for (int word = 0; word < live.length; word++) {
      for (long rest = live[word]; rest != 0; rest &= rest - 1) {
        log.set(kept++, log.get((word << 6) + Long.numberOfTrailingZeros(rest)));
      }
    }
    clear();
    end = kept;
  }

  @Override
  public long stateBits() {
    return log.stateBits() + (long) live.length * Long.SIZE + (tree.length + 4L) * Integer.SIZE;
  }

  @Override
  public int savedBytes() {
    return Integer.BYTES + log.savedBytes() + live.length * Long.BYTES;
  }

  @Override
  public void save(ByteBuffer out) {
    out.putInt(end);
    log.save(out);
    for (long word : live) {
      out.putLong(word);
    }
  }

  @Override
  public void restore(ByteBuffer in) {
    clear();
    end = in.getInt();
    Sampler.requireSaved(end >= 0 && end < log.length(), "has a wrong order of slots");
    log.restore(in);
    for (int word = 0; word < live.length; word++) {
      live[word] = in.getLong();
      int struck = Long.bitCount(~live[word]);
      for (int node = word + 1; node < tree.length; node += Integer.lowestOneBit(node)) {
        tree[node] -= struck;
      }
    }
  }
}
