package dev.thimble.agent.store;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reads what a {@link ByteWriter} built. Anything else is an IllegalArgumentException. */
public final class ByteReader {
  private final byte[] bytes;
  private int at;

  /** Reads from the array's start. */
  public ByteReader(byte[] bytes) {
    this.bytes = bytes;
  }

  /** Bytes not yet read. */
  public int remaining() {
    return bytes.length - at;
  }

  /** A byte, from 0 to 255. */
  public int octet() {
    require(remaining() > 0, "it ends early");
    return bytes[at++] & 0xFF;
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

  static void require(boolean valid, String fault) {
    if (!valid) {
      throw new IllegalArgumentException(fault);
    }
  }
}
