package dev.thimble.core.bits;

/** Operations on one 64-bit word that Java 17 lacks. */
public final class Words {
  private static final long ONES = 0x0101010101010101L;
  private static final long TOPS = 0x8080808080808080L;
  private static final byte[] SELECT_IN_BYTE = selectTable();

  private Words() {}

  /** The place, from the low end, of the set bit that has {@code rank} set bits below it. */
  public static int select(long word, int rank) {
    long sums = word - ((word >>> 1) & 0x5555555555555555L);
    sums = (sums & 0x3333333333333333L) + ((sums >>> 2) & 0x3333333333333333L);
    sums = ((sums + (sums >>> 4)) & 0x0F0F0F0F0F0F0F0FL) * ONES;
    // Byte i of sums now counts the set bits in bytes 0 to i.
    int skipped = Long.bitCount((((rank * ONES) | TOPS) - sums) & TOPS) << 3;
    int rankInByte = rank - ((int) (sums << 8 >>> skipped) & 0xFF);
    return skipped + SELECT_IN_BYTE[(((int) (word >>> skipped) & 0xFF) << 3) | rankInByte];
  }

  /** The high 64 bits of the product of two unsigned words. */
  public static long multiplyHighUnsigned(long a, long b) {
    return Math.multiplyHigh(a, b) + ((a >> 63) & b) + ((b >> 63) & a);
  }

  /** Scrambles a word, one to one: the last step of SplitMix64. */
  public static long mix(long word) {
    long x = (word ^ (word >>> 30)) * 0xBF58476D1CE4E5B9L;
    x = (x ^ (x >>> 27)) * 0x94D049BB133111EBL;
    return x ^ (x >>> 31);
  }

  private static byte[] selectTable() {
    byte[] table = new byte[256 * Byte.SIZE];
    for (int value = 0; value < 256; value++) {
      int rank = 0;
      for (int rest = value; rest != 0; rest &= rest - 1) {
        table[(value << 3) | rank++] = (byte) Integer.numberOfTrailingZeros(rest);
      }
    }
    return table;
  }
}
