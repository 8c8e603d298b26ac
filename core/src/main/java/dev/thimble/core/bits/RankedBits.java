package dev.thimble.core.bits;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;

/**
 * A bit vector that counts the ones up to any position, with no loop and no branch.
 *
 * <p>The counts add an eighth to its size. Immutable.
 */
public final class RankedBits {
  /** Log2 of the bits in a block, which is two words. */
  static final int BLOCK_SHIFT = 7;

  private static final int BLOCKS_IN_PAGE_SHIFT = Character.SIZE - BLOCK_SHIFT;

  private final long[] words;
  private final int[] beforePage;
  private final char[] beforeBlockInPage;
  private final int length;

  /** The first {@code length} bits of the set, which must have none past them. */
  public RankedBits(BitSet set, int length) {
    if (length < 1 || set.length() > length) {
      throw new IllegalArgumentException("a vector of " + length + " bits has one past its end");
    }
    this.length = length;
    int blocks = ((length - 1) >>> BLOCK_SHIFT) + 1;
    words = Arrays.copyOf(set.toLongArray(), 2 * blocks);
    beforePage = new int[((blocks - 1) >>> BLOCKS_IN_PAGE_SHIFT) + 1];
    beforeBlockInPage = new char[blocks];
    int ones = 0;
    for (int block = 0; block < blocks; block++) {
      int page = block >>> BLOCKS_IN_PAGE_SHIFT;
      if (block == page << BLOCKS_IN_PAGE_SHIFT) {
        beforePage[page] = ones;
      }
      beforeBlockInPage[block] = (char) (ones - beforePage[page]);
      ones += Long.bitCount(words[2 * block]) + Long.bitCount(words[2 * block + 1]);
    }
  }

  /**
   * Reads what {@link #save} wrote, allocating nothing unless the buffer holds that much.
   *
   * @throws BufferUnderflowException if the bytes end early
   * @throws IllegalArgumentException if a bit past the length is set, or a count is wrong
   */
  public static RankedBits read(ByteBuffer in, int length) {
    if (in.remaining() / Long.BYTES < wordsFor(length)) {
      throw new BufferUnderflowException();
    }
    long[] words = new long[wordsFor(length)];
    Arrays.setAll(words, unused -> in.getLong());
    RankedBits bits = new RankedBits(BitSet.valueOf(words), length);
    for (int count : bits.beforePage) {
      requireDerived(in.getInt() == count);
    }
    for (char count : bits.beforeBlockInPage) {
      requireDerived(in.getChar() == count);
    }
    return bits;
  }

  /** The number of bits. */
  public int length() {
    return length;
  }

  /** The bit at a position: 0 or 1. */
  public int get(int position) {
    return (int) (words[position >>> 6] >>> position) & 1;
  }

  /** The ones at or before a position. */
  public int onesThrough(int position) {
    int word = position >>> 6;
    return onesBeforeBlock(position >>> BLOCK_SHIFT)
        + Long.bitCount(words[word & ~1] & -(long) (word & 1))
        + Long.bitCount(words[word] << ~position);
  }

  /** Whether another vector holds the same bits. */
  public boolean sameBits(RankedBits other) {
    return length == other.length && Arrays.equals(words, other.words);
  }

  /** Bits in its fields and arrays. */
  public long stateBits() {
    return (long) words.length * Long.SIZE
        + (long) beforeBlockInPage.length * Character.SIZE
        + (beforePage.length + 1L) * Integer.SIZE;
  }

  /** Writes the bits as whole words, from the low end of each, and then the counts. */
  public void save(ByteBuffer out) {
    for (int word = 0; word < wordsFor(length); word++) {
      out.putLong(words[word]);
    }
    for (int count : beforePage) {
      out.putInt(count);
    }
    for (char count : beforeBlockInPage) {
      out.putChar(count);
    }
  }

  /** Refuses a saved count that differs from the one that the bits give. */
  static void requireDerived(boolean same) {
    if (!same) {
      throw new IllegalArgumentException("a directory does not fit its bits");
    }
  }

  int blocks() {
    return beforeBlockInPage.length;
  }

  int onesBeforeBlock(int block) {
    return beforePage[block >>> BLOCKS_IN_PAGE_SHIFT] + beforeBlockInPage[block];
  }

  long word(int index) {
    return words[index];
  }

  private static int wordsFor(int length) {
    return (int) ((Math.max(0, length) + 63L) >>> 6);
  }
}
