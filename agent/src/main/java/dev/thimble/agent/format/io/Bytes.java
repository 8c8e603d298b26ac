package dev.thimble.agent.format.io;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Reads integers from byte arrays, and searches them eight bytes at a time. */
public final class Bytes {
  /** The lowest bit of each byte. */
  public static final long LOW_BITS = 0x0101_0101_0101_0101L;

  /** The highest bit of each byte. */
  public static final long HIGH_BITS = 0x8080_8080_8080_8080L;

  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

  private Bytes() {}

  /** Eight bytes, the first in the lowest bits. */
  public static long word(byte[] bytes, int at) {
    return (long) LONGS.get(bytes, at);
  }

  /** A 64-bit integer. */
  public static long int64(byte[] bytes, int at, boolean bigEndian) {
    return bigEndian ? Long.reverseBytes(word(bytes, at)) : word(bytes, at);
  }

  /** An unsigned 32-bit integer. */
  public static long uint32(byte[] bytes, int at, boolean bigEndian) {
    int value = (int) INTS.get(bytes, at);
    return Integer.toUnsignedLong(bigEndian ? Integer.reverseBytes(value) : value);
  }

  /** An unsigned 16-bit integer. */
  public static int uint16(byte[] bytes, int at, boolean bigEndian) {
    int first = bytes[at] & 0xFF;
    int second = bytes[at + 1] & 0xFF;
    return bigEndian ? first << 8 | second : second << 8 | first;
  }

  /** Writes the low {@code width} bytes of a value. */
  public static void put(byte[] bytes, int at, int width, long value, boolean bigEndian) {
    for (int i = 0; i < width; i++) {
      bytes[bigEndian ? at + width - 1 - i : at + i] = (byte) (value >>> (8 * i));
    }
  }

  /** A word that holds this ASCII character eight times. */
  public static long repeat(int character) {
    return LOW_BITS * character;
  }

  /** The high bit of each byte in which the two words are equal. */
  public static long matches(long word, long pattern) {
    long difference = word ^ pattern;
    return ~(((difference & ~HIGH_BITS) + ~HIGH_BITS) | difference) & HIGH_BITS;
  }

  /** The high bit of each byte that is less than an ASCII character. */
  public static long below(long word, int character) {
    return ~(((word & ~HIGH_BITS) + repeat(0x80 - character)) | word) & HIGH_BITS;
  }

  /** The index of the first byte that {@link #matches} marked. */
  public static int first(long matches) {
    return Long.numberOfTrailingZeros(matches) >>> 3;
  }

  /** The first index of a {@link #repeat}ed byte, or {@code to}. Reads up to 7 bytes past that. */
  public static int indexOf(byte[] bytes, int from, int to, long pattern) {
    for (int at = from; at < to; at += Long.BYTES) {
      long found = matches(word(bytes, at), pattern);
      if (found != 0) {
        return Math.min(at + first(found), to);
      }
    }
    return to;
  }

  /** Whether a byte is an ASCII digit. */
  public static boolean isDigit(int character) {
    return character >= '0' && character <= '9';
  }

  /** The number of digits in a row from an index on. */
  public static int digitsAt(byte[] bytes, int from, int to) {
    int end = from;
    while (end < to && isDigit(bytes[end])) {
      end++;
    }
    return end - from;
  }
}
