package dev.thimble.core.bits;

import java.nio.ByteBuffer;

/** Finds the k-th one, or the k-th zero, of a bit vector: the operation called select. */
final class BitFinder {
  private static final int HINT_SHIFT = 8;

  private final RankedBits bits;
  private final boolean ones;

  // The block of every 256th bit sought, then the last block.
  private final int[] hints;

  BitFinder(RankedBits bits, boolean ones) {
    this.bits = bits;
    this.ones = ones;
    int allOnes = bits.onesThrough(bits.length() - 1);
    int sought = ones ? allOnes : bits.length() - allOnes;
    hints = new int[(sought >>> HINT_SHIFT) + 2];
    int block = 0;
    for (int hint = 0; hint < hints.length; hint++) {
      while (block + 1 < bits.blocks() && before(block + 1) <= hint << HINT_SHIFT) {
        block++;
      }
      hints[hint] = block;
    }
  }

  /** The position of the bit that has {@code rank} of its kind before it. */
  int find(int rank) {
    int block = hints[rank >>> HINT_SHIFT];
    for (int last = hints[(rank >>> HINT_SHIFT) + 1]; block < last; ) {
      int middle = (block + last + 1) >>> 1;
      if (before(middle) <= rank) {
        block = middle;
      } else {
        last = middle - 1;
      }
    }
    int rankInBlock = rank - before(block);
    int inFirstWord = Long.bitCount(sought(2 * block));
    int second = (inFirstWord - 1 - rankInBlock) >>> 31;
    int word = 2 * block + second;
    return word * Long.SIZE + Words.select(sought(word), rankInBlock - second * inFirstWord);
  }

  long stateBits() {
    return (long) hints.length * Integer.SIZE + Byte.SIZE;
  }

  void save(ByteBuffer out) {
    for (int hint : hints) {
      out.putInt(hint);
    }
  }

  /** Reads what {@link #save} wrote, which must be what it has found itself. */
  void check(ByteBuffer in) {
    for (int hint : hints) {
      RankedBits.requireDerived(in.getInt() == hint);
    }
  }

  private int before(int block) {
    int onesBefore = bits.onesBeforeBlock(block);
    return ones ? onesBefore : (block << RankedBits.BLOCK_SHIFT) - onesBefore;
  }

  private long sought(int word) {
    return ones ? bits.word(word) : ~bits.word(word);
  }
}
