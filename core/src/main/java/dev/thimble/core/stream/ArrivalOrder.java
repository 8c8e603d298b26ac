package dev.thimble.core.stream;

import dev.thimble.core.bits.PackedArray;
import dev.thimble.core.bits.Resumable;
import dev.thimble.core.bits.Words;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * The k slots in the order they were last filled, with the one of any rank found in O(log k).
 *
 * <p>Slots are appended to a log and struck out in a bit mask; a Fenwick tree counts the bits of
 * the mask's words. When the log is full it is compacted, which costs 8 moves a call on average.
 * Places not yet written count as live: no rank below k reaches them, and appending stays free.
 */
final class ArrivalOrder implements Resumable {
  private final PackedArray log;
  private final long[] live;
  private final int[] tree;
  private int end;

  ArrivalOrder(int size) {
    int spare = Math.max(size / 8, Math.min(size, 128));
    int words = (size + spare + 63) >>> 6;
    log = new PackedArray(words << 6, PackedArray.widthOf(size - 1));
    live = new long[words];
    tree = new int[1 << PackedArray.widthOf(words - 1)];
    clear();
  }

  void clear() {
    end = 0;
    Arrays.fill(live, -1L);
    for (int node = 1; node < tree.length; node++) {
      tree[node] = Integer.lowestOneBit(node) << 6;
    }
  }

  void append(int slot) {
    log.set(end++, slot);
    if (end == log.length()) {
      compact();
    }
  }

  /** Removes and returns the slot that has {@code rank} older ones. */
  int remove(int rank) {
    int rest = rank;
    int word = 0;
    // Without branches, since the way down is random.
    for (int step = tree.length >>> 1; step > 0; step >>>= 1) {
      int count = tree[word + step];
      int passes = (count - 1 - rest) >> 31;
      tree[word + step] = count + ~passes;
      rest -= count & passes;
      word += step & passes;
    }
    int bit = Words.select(live[word], rest);
    live[word] ^= 1L << bit;
    return (int) log.get((word << 6) + bit);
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
    return log.stateBits() + (long) live.length * Long.SIZE + (tree.length + 1L) * Integer.SIZE;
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
