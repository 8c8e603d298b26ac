package dev.thimble.core.codec;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Builds the body of a stored frame; {@link ByteReader} reads it back. */
public final class ByteWriter {
  /** The most that one can hold. */
  public static final int MAX_BYTES = Integer.MAX_VALUE - 64;

  // The byte that starts a number. A decimal adds its count of decimals.
  static final int DOUBLE = 1;
  static final int LONG = 2;
  static final int DECIMAL = 3;

  private byte[] bytes = new byte[256];
  private int length;
  private int spareBits;

  /** Adds the low 8 bits. */
  public ByteWriter octet(int value) {
    makeRoom(1);
    bytes[length++] = (byte) value;
    return this;
  }

  /** Adds the low {@code count} bits, highest first. Whatever else comes next starts a new byte. */
  public ByteWriter bits(long value, int count) {
    for (int left = count; left > 0; ) {
      if (spareBits == 0) {
        octet(0).spareBits = Byte.SIZE;
      }
      int taken = Math.min(left, spareBits);
      left -= taken;
      spareBits -= taken;
      bytes[length - 1] |= (byte) ((value >>> left & (1 << taken) - 1) << spareBits);
    }
    return this;
  }

  /**
   * Adds an unsigned number as bits, few if it is below 2^order: n zeros and a one, where n is the
   * length of the number without its low {@code order} bits, and then all its bits below the top
   * one.
   */
  public ByteWriter code(long value, int order) {
    int more = Long.SIZE - Long.numberOfLeadingZeros(value >>> order);
    return bits(0, more).bits(1, 1).bits(value, order + Math.max(0, more - 1));
  }

  /** Adds a Long, a Double or null, in few bytes if it has few digits. */
  public ByteWriter number(@Nullable Number number) {
    if (number == null || number instanceof Long) {
      return number == null ? octet(0) : octet(LONG).signed(number.longValue());
    }
    long word = Double.doubleToLongBits(number.doubleValue());
    long[] scaled = {word};
    int decimals = ColumnCodec.scaleToIntegers(scaled);
    // A count of eight bytes holds 56 bits, one of which is the sign.
    boolean shorter = decimals <= ColumnCodec.MOST_DECIMALS && scaled[0] == scaled[0] << 9 >> 9;
    return shorter ? octet(DECIMAL + decimals).signed(scaled[0]) : octet(DOUBLE).word(word);
  }

  /**
   * Adds a time or a span in nanoseconds, in fewer bytes if it is whole micro-, milli- or seconds.
   */
  public ByteWriter nanos(long nanos) {
    long value = nanos;
    int thousands = 0;
    for (; thousands < 3 && value % 1000 == 0; thousands++) {
      value /= 1000;
    }
    long code = value << 1 ^ value >> 63;
    int first = thousands | (int) (code & 0x1F) << 2;
    return code >>> 5 == 0 ? octet(first) : octet(first | 0x80).count(code >>> 5);
  }

  /** Adds a text, as one byte if it is one of the {@code usual} ones. */
  public ByteWriter name(String text, List<String> usual) {
    return usual.contains(text) ? count(usual.indexOf(text) + 1L) : count(0).text(text);
  }

  /** Adds a count, and that many texts. */
  public ByteWriter texts(List<String> texts) {
    count(texts.size());
    for (String text : texts) {
      text(text);
    }
    return this;
  }

  /** Adds a count with a bit for each of these constants, and returns them in their order. */
  @SuppressWarnings("EnumOrdinal")
  public <T extends Enum<T>> Set<T> constants(Set<T> constants) {
    long present = 0;
    for (T constant : constants) {
      present |= 1L << constant.ordinal();
    }
    count(present);
    return new TreeSet<>(constants);
  }

  /** Adds 0 or 1. */
  public ByteWriter flag(boolean value) {
    return octet(value ? 1 : 0);
  }

  /** Adds an unsigned number, 7 bits a byte, lowest first. */
  public ByteWriter count(long value) {
    long rest = value;
    for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
      octet((int) rest | 0x80);
    }
    return octet((int) rest);
  }

  /** Adds a signed number as the count 0, 1, 2, 3 for 0, -1, 1, -2. */
  public ByteWriter signed(long value) {
    return count((value << 1) ^ (value >> 63));
  }

  /** Adds 8 bytes, highest first. */
  public ByteWriter word(long value) {
    for (int shift = Long.SIZE - Byte.SIZE; shift >= 0; shift -= Byte.SIZE) {
      octet((int) (value >>> shift));
    }
    return this;
  }

  /** Adds a length and that many bytes. */
  public ByteWriter block(byte[] block, int size) {
    count(size).makeRoom(size);
    System.arraycopy(block, 0, bytes, length, size);
    length += size;
    return this;
  }

  /** Adds a whole array as a block. */
  public ByteWriter block(byte[] block) {
    return block(block, block.length);
  }

  /** Adds a block of UTF-8. */
  public ByteWriter text(String text) {
    return block(text.getBytes(StandardCharsets.UTF_8));
  }

  /** Adds a flag, and the text if there is one. */
  public ByteWriter optionalText(@Nullable String text) {
    return text == null ? flag(false) : flag(true).text(text);
  }

  /** Bytes added so far. */
  public int length() {
    return length;
  }

  /** A copy of all that was added. */
  public byte[] toArray() {
    return Arrays.copyOf(bytes, length);
  }

  /** Starts again, keeping the room. */
  public void clear() {
    length = 0;
  }

  /** The array that holds the first {@link #length} bytes, until more are added. */
  public byte[] array() {
    return bytes;
  }

  private void makeRoom(int more) {
    spareBits = 0;
    long needed = (long) length + more;
    if (needed > bytes.length) {
      if (needed > MAX_BYTES) {
        throw new OutOfMemoryError("a stored window is limited to 2 GB");
      }
      bytes = Arrays.copyOf(bytes, (int) Math.min(MAX_BYTES, needed + needed / 2));
    }
  }

  /** Takes back all but the first {@code kept} bytes. */
  ByteWriter cutTo(int kept) {
    length = kept;
    return this;
  }
}
