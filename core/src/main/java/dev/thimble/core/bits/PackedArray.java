package dev.thimble.core.bits;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * A fixed number of unsigned integers, each of a fixed width, with no gaps between them.
 *
 * <p>Allocates only in the constructor. Not thread-safe.
 */
public final class PackedArray implements Resumable {
  private final long[] words;
  private final long mask;
  private final int length;
  private final int width;

  /** Makes {@code length} zeros of {@code width} bits, 0 to 64. */
  public PackedArray(int length, int width) {
    if (length < 0 || width < 0 || width > Long.SIZE) {
      throw new IllegalArgumentException("cannot pack " + length + " of " + width + " bits");
    }
    this.length = length;
    this.width = width;
    mask = width == Long.SIZE ? -1L : (1L << width) - 1;
    // One word past the last entry's first lets every access touch two words with no branch.
    words = new long[(int) (Math.max(0, length - 1L) * width >>> 6) + 2];
  }

  /** Bits needed to hold every number from 0 to the unsigned {@code max}. */
  public static int widthOf(long max) {
    return Long.SIZE - Long.numberOfLeadingZeros(max);
  }

  /** The number of entries. */
  public int length() {
    return length;
  }

  /** Bits in each entry. */
  public int width() {
    return width;
  }

  /** The entry at {@code index}, which must be below {@link #length}. */
  public long get(int index) {
    long bit = (long) index * width;
    int word = (int) (bit >>> 6);
    int shift = (int) bit & 63;
    return ((words[word] >>> shift) | (words[word + 1] << 1 << (63 - shift))) & mask;
  }

  /** Stores the low {@link #width} bits of {@code value}. */
  public void set(int index, long value) {
    long bit = (long) index * width;
    int word = (int) (bit >>> 6);
    int shift = (int) bit & 63;
    long bits = value & mask;
    words[word] = (words[word] & ~(mask << shift)) | (bits << shift);
    int back = 63 - shift;
    words[word + 1] = (words[word + 1] & ~(mask >>> 1 >>> back)) | (bits >>> 1 >>> back);
  }

  /** Sets every entry to zero. */
  public void clear() {
    Arrays.fill(words, 0);
  }

  @Override
  public long stateBits() {
    return (words.length + 1L) * Long.SIZE + 2 * Integer.SIZE;
  }

  @Override
  public int savedBytes() {
    return Math.multiplyExact(usedWords(), Long.BYTES);
  }

  @Override
  public void save(ByteBuffer out) {
    for (int i = 0, used = usedWords(); i < used; i++) {
      out.putLong(words[i]);
    }
  }

  @Override
  public void restore(ByteBuffer in) {
    if (in.remaining() < savedBytes()) {
      throw new BufferUnderflowException();
    }
    for (int i = 0, used = usedWords(); i < used; i++) {
      words[i] = in.getLong();
    }
  }

  private int usedWords() {
    return (int) (((long) length * width + 63) >>> 6);
  }
}
