package dev.thimble.core.codec;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Reads what a {@link ByteWriter} built. Anything else is an IllegalArgumentException. */
public final class ByteReader {
  /** The version in which this release writes. */
  public static final int VERSION = 3;

  private final byte[] bytes;
  private final int version;
  private final Set<Long> passedOver;
  private int at;
  private int spareBits;

  /** Reads what this release wrote, from the array's start. */
  public ByteReader(byte[] bytes) {
    this(bytes, VERSION);
  }

  /** Reads what was written in this version of its format. */
  public ByteReader(byte[] bytes, int version) {
    this(bytes, version, new TreeSet<>());
  }

  private ByteReader(byte[] bytes, int version, Set<Long> passedOver) {
    this.bytes = bytes;
    this.version = version;
    this.passedOver = passedOver;
  }

  /** The tags of optional {@link Sections} that nobody read, here or in a part. */
  public Set<Long> passedOver() {
    return passedOver;
  }

  /** A block, to be read by itself. */
  public ByteReader part() {
    return new ByteReader(block(), version, passedOver);
  }

  /** The version of the format that the bytes are in. */
  public int version() {
    return version;
  }

  /** Bytes not yet read. */
  public int remaining() {
    return bytes.length - at;
  }

  /** A byte, from 0 to 255. */
  public int octet() {
    require(remaining() > 0, "it ends early");
    spareBits = 0;
    return bytes[at++] & 0xFF;
  }

  /** What {@link ByteWriter#code} wrote. */
  public long code(int order) {
    int more = 0;
    while (more + order <= Long.SIZE && bits(1) == 0) {
      more++;
    }
    require(more + order <= Long.SIZE, "a number is too long");
    int below = order + Math.max(0, more - 1);
    return (more == 0 ? 0 : 1L << below) | bits(below);
  }

  /** So many bits, highest first. */
  public long bits(int count) {
    long value = 0;
    for (int left = count; left > 0; ) {
      if (spareBits == 0) {
        octet();
        spareBits = Byte.SIZE;
      }
      int taken = Math.min(left, spareBits);
      left -= taken;
      spareBits -= taken;
      value = value << taken | bytes[at - 1] >>> spareBits & (1 << taken) - 1;
    }
    return value;
  }

  /** A Long, a Double or null. */
  public @Nullable Number number() {
    int form = (int) count(ByteWriter.DECIMAL + ColumnCodec.MOST_DECIMALS);
    if (form >= ByteWriter.DECIMAL) {
      return Double.longBitsToDouble(ColumnCodec.unscale(signed(), form - ByteWriter.DECIMAL));
    }
    if (form == ByteWriter.DOUBLE) {
      return Double.longBitsToDouble(word());
    }
    return form == ByteWriter.LONG ? signed() : null;
  }

  /** A number that is not null. */
  public double real() {
    Number number = number();
    if (number == null) {
      throw new IllegalArgumentException("a number is missing");
    }
    return number.doubleValue();
  }

  /** A time or a span, in nanoseconds. */
  public long nanos() {
    int first = octet();
    long code = (first < 0x80 ? 0 : count() << 5) | first >> 2 & 0x1F;
    long value = code >>> 1 ^ -(code & 1);
    for (int thousands = first & 3; thousands > 0; thousands--) {
      value *= 1000;
    }
    return value;
  }

  /** A text that is likely to be one of the {@code usual} ones. */
  public String name(List<String> usual) {
    int place = (int) count(usual.size());
    return place == 0 ? text() : usual.get(place - 1);
  }

  /** A count, and that many texts. */
  public List<String> texts() {
    List<String> texts = new ArrayList<>();
    for (long left = count(remaining()); left > 0; left--) {
      texts.add(text());
    }
    return List.copyOf(texts);
  }

  public <T extends Enum<T>> Set<T> constants(T[] all) {
    long present = count((1L << all.length) - 1);
    Set<T> constants = new TreeSet<>();
    for (int i = 0; i < all.length; i++) {
      if ((present >>> i & 1) != 0) {
        constants.add(all[i]);
      }
    }
    return constants;
  }

  /** A yes or no. */
  public boolean flag() {
    int value = octet();
    require(value <= 1, "a flag is neither 0 nor 1");
    return value == 1;
  }

  /** An unsigned number of up to 64 bits. */
  public long count() {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      int next = octet();
      value |= (long) (next & 0x7F) << shift;
      if (next < 0x80) {
        return value;
      }
    }
    throw new IllegalArgumentException("a number is too long");
  }

  /** A count from 0 to {@code max}. */
  public long count(long max) {
    long value = count();
    require(value >= 0 && value <= max, "a count is out of range");
    return value;
  }

  /** A signed number. */
  public long signed() {
    long code = count();
    return (code >>> 1) ^ -(code & 1);
  }

  /** Eight bytes. */
  public long word() {
    long value = 0;
    for (int i = 0; i < Long.BYTES; i++) {
      value = (value << Byte.SIZE) | octet();
    }
    return value;
  }

  /** A copy of a block. */
  public byte[] block() {
    int size = (int) count(Integer.MAX_VALUE);
    require(size <= remaining(), "it ends early");
    at += size;
    return Arrays.copyOfRange(bytes, at - size, at);
  }

  /** A block of UTF-8. */
  public String text() {
    return new String(block(), StandardCharsets.UTF_8);
  }

  /** Text, or null. */
  public @Nullable String optionalText() {
    return flag() ? text() : null;
  }

  public static void require(boolean valid, String fault) {
    if (!valid) {
      throw new IllegalArgumentException(fault);
    }
  }

  /** Passes over all that is left. */
  public void skipRest() {
    at = bytes.length;
  }
}
