package dev.thimble.agent.format.text.bulk;

import dev.thimble.agent.format.io.Bytes;
import dev.thimble.agent.format.text.scan.Lines;

/**
 * Two bits for each byte of a stretch of text: one is set at delimiters, and the other at stops,
 * which are quotes and control characters.
 */
final class Punctuation {
  /** The most bytes in a stretch. */
  static final int STRETCH = 4096;

  /** The bytes that one window of bits covers. */
  static final int WINDOW = 56;

  // Moves the high bit of each byte into the top byte.
  private static final long GATHER = 0x0002_0408_1020_4081L;
  private static final long LOW_SEVEN = ~Bytes.HIGH_BITS;

  // Flipping this bit makes the quote change places with the space, next to the controls.
  private static final long SWAP = Bytes.repeat('"' ^ ' ');
  private static final long PAST_STOPS = Bytes.repeat(0x80 - '!');

  private final byte[] delimiters = new byte[STRETCH / Long.BYTES + Long.BYTES];
  private final byte[] stops = new byte[STRETCH / Long.BYTES + Long.BYTES];
  private final long delimiter;

  // A table of one column has no delimiters.
  private final long sought;

  Punctuation(char delimiter) {
    this.delimiter = Bytes.repeat(delimiter);
    sought = delimiter == Lines.NO_DELIMITER ? 0 : (1L << WINDOW) - 1;
  }

  /** Indexes a stretch, reading up to 7 bytes past it. Bits past its end mean nothing. */
  void index(byte[] bytes, int from, int length) {
    int words = (length + 7) / Long.BYTES;
    for (int i = 0; i < words; i++) {
      long word = Bytes.word(bytes, from + i * Long.BYTES);
      long low = word & LOW_SEVEN;
      long ascii = ~word & Bytes.HIGH_BITS;
      // Each sum carries into the high bit of a byte unless the byte is one that is sought.
      delimiters[i] = (byte) ((~((low ^ delimiter) + LOW_SEVEN) & ascii) * GATHER >>> 56);
      stops[i] = (byte) ((~((low ^ SWAP) + PAST_STOPS) & ascii) * GATHER >>> 56);
    }
  }

  /** The delimiters of a window that starts at this offset in the stretch, the first lowest. */
  long delimiters(int offset) {
    return Bytes.word(delimiters, offset >>> 3) >>> (offset & 7) & sought;
  }

  /** Its stops, and its delimiters too if they are tabs. */
  long stops(int offset) {
    return Bytes.word(stops, offset >>> 3) >>> (offset & 7) & ((1L << WINDOW) - 1);
  }

  /** The offset of the first stop from this one on, of which there must be one. */
  int stopFrom(int offset) {
    int window = offset;
    while (stops(window) == 0) {
      window += WINDOW;
    }
    return window + Long.numberOfTrailingZeros(stops(window));
  }

  /** The offset of the last stop before this one, or -1. */
  int stopBefore(int offset) {
    for (int end = offset; end > 0; end -= WINDOW) {
      int start = Math.max(0, end - WINDOW);
      long bits = stops(start) & ((1L << (end - start)) - 1);
      if (bits != 0) {
        return start + Long.SIZE - 1 - Long.numberOfLeadingZeros(bits);
      }
    }
    return -1;
  }
}
