package dev.thimble.agent.format.text;

import dev.thimble.agent.format.io.Bytes;

/** A bit for each byte of a stretch of text, set at delimiters, quotes and control characters. */
final class Punctuation {
  /** The most bytes in a stretch. */
  static final int STRETCH = 4096;

  /** The bytes that one call of {@link #from} covers. */
  static final int WINDOW = 56;

  // Moves the high bit of each byte into the top byte.
  private static final long GATHER = 0x0002_0408_1020_4081L;
  private static final long LOW_SEVEN = ~Bytes.HIGH_BITS;
  private static final long QUOTE = Bytes.repeat('"');
  private static final long PAST_CONTROLS = Bytes.repeat(0x80 - ' ');

  private final byte[] bits = new byte[STRETCH / Long.BYTES + Long.BYTES];
  private final long delimiter;

  Punctuation(char delimiter) {
    this.delimiter = Bytes.repeat(delimiter);
  }

  /** Indexes a stretch, reading up to 7 bytes past it. Bits past its end mean nothing. */
  void index(byte[] bytes, int from, int length) {
    int words = (length + 7) / Long.BYTES;
    for (int i = 0; i < words; i++) {
      long word = Bytes.word(bytes, from + i * Long.BYTES);
      long low = word & LOW_SEVEN;
      // Each sum carries into the high bit of a byte unless the byte is one that is sought.
      long others =
          (low + PAST_CONTROLS) & ((low ^ delimiter) + LOW_SEVEN) & ((low ^ QUOTE) + LOW_SEVEN);
      bits[i] = (byte) ((~(others | word) & Bytes.HIGH_BITS) * GATHER >>> 56);
    }
  }

  /** The bits of a window that starts at this offset in the stretch, the first lowest. */
  long from(int offset) {
    return Bytes.word(bits, offset >>> 3) >>> (offset & 7) & ((1L << WINDOW) - 1);
  }
}
