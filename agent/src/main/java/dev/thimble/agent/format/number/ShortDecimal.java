package dev.thimble.agent.format.number;

import dev.thimble.agent.format.io.Bytes;

/**
 * Parses the usual reading, of up to eight characters after its sign, as one word. It does not
 * branch on the sign or the length, which no processor can predict in a column of readings.
 */
final class ShortDecimal {
  private static final double[] DIVISORS = {
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, -1e0, -1e1, -1e2, -1e3, -1e4, -1e5, -1e6, -1e7
  };
  private static final long ZEROS = Bytes.repeat('0');

  private ShortDecimal() {}

  /** The nearest double, or NaN for any other text. Reads up to nine bytes from {@code from}. */
  static double parse(byte[] bytes, int from, int to, int mark) {
    int negative = (((bytes[from] ^ '-') & 0xFF) - 1) >>> 31;
    int length = to - from - negative;
    if (length < 1 || length > Long.BYTES) {
      return Double.NaN;
    }
    // The last character goes to the top byte, and zeros lead.
    long word = (Bytes.word(bytes, from + negative) ^ ZEROS) << (8 * (Long.BYTES - length));
    long marks = Bytes.matches(word, Bytes.repeat(mark ^ '0'));
    int decimals = 0;
    if (marks != 0) {
      long upToMark = marks ^ (marks - 1);
      word = (word & ~upToMark) | (word << 8 & upToMark);
      decimals = 7 - Bytes.first(marks);
      length--;
    }
    if (Bytes.below(word, 10) != Bytes.HIGH_BITS || length == 0) {
      return Double.NaN;
    }
    long pairs = (word * 10 + (word >>> 8)) & 0x00FF_00FF_00FF_00FFL;
    long fours = (pairs * 100 + (pairs >>> 16)) & 0x0000_FFFF_0000_FFFFL;
    int digits = (int) (fours * 10_000 + (fours >>> 32));
    // Both numbers are exact, so their quotient is rounded once. Adding zero clears minus zero.
    return digits / DIVISORS[8 * negative + decimals] + 0.0;
  }
}
