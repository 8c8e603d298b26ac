package dev.thimble.core.table;

import dev.thimble.core.bits.PackedArray;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;

/** Reads the fields of a saved table, and trusts none of them. */
record TableInput(ByteBuffer bytes) {
  static void require(boolean sound, String fault) {
    if (!sound) {
      throw new IllegalArgumentException(fault);
    }
  }

  int oneByte(String name, int min, int max) {
    return (int) within(name, Byte.toUnsignedInt(bytes.get()), min, max);
  }

  int fourBytes(String name, int min, int max) {
    return (int) within(name, bytes.getInt(), min, max);
  }

  long eightBytes(String name, long min, long max) {
    return within(name, bytes.getLong(), min, max);
  }

  /** Allocates the array only if the bytes that are left can fill it. */
  PackedArray packed(int length, int width) {
    if ((long) length * width > (long) bytes.remaining() * Byte.SIZE) {
      throw new BufferUnderflowException();
    }
    PackedArray array = new PackedArray(length, width);
    array.restore(bytes);
    return array;
  }

  private static long within(String name, long value, long min, long max) {
    if (value < min || value > max) {
      throw new IllegalArgumentException(
          "its " + name + " is " + value + ", not " + min + " to " + max);
    }
    return value;
  }
}
