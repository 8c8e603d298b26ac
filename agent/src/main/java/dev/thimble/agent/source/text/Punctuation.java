package dev.thimble.agent.source.text;

import dev.thimble.agent.source.io.Bytes;

/** A bit for each byte of a stretch of text, set at delimiters, quotes and control characters. */
final class Punctuation {
  /** The most bytes in a stretch. With its flags, it fits a first-level cache. */
  static final int STRETCH = 4096;

  /** The bytes that one call of {@link #from} covers. */
  static final int WINDOW = 56;

  // Moves the high bit of each byte into the top byte.
  private static final long GATHER = 0x0002_0408_1020_4081L;

  private final byte[] flags = new byte[STRETCH + Long.BYTES];
  private final byte[] bits = new byte[STRETCH / Long.BYTES + Long.BYTES];
  private final int delimiter;

  Punctuation(char delimiter) {
    this.delimiter = delimiter;
  }

  /** Indexes a stretch. Bits past its end mean nothing. */
  void index(byte[] bytes, int from, int length) {
    System.arraycopy(bytes, from, flags, 0, length);
    flag(flags, length, delimiter);
    gather(flags, bits, (length + 7) / Long.BYTES);
  }

  /** The bits of a window that starts at this offset in the stretch, the first lowest. */
  long from(int offset) {
    return Bytes.word(bits, offset >>> 3) >>> (offset & 7) & ((1L << WINDOW) - 1);
  }

  // In place and with no comparison, which lets the JIT compiler use vector instructions.
  private static void flag(byte[] text, int length, int delimiter) {
    for (int i = 0; i < length; i++) {
      int c = text[i];
      int borrows = (c - ' ') | ((c ^ delimiter) - 1) | ((c ^ '"') - 1);
      text[i] = (byte) (borrows & ~c & 0x80);
    }
  }

  private static void gather(byte[] flags, byte[] bits, int words) {
    for (int i = 0; i < words; i++) {
      bits[i] = (byte) (Bytes.word(flags, i * Long.BYTES) * GATHER >>> 56);
    }
  }
}
