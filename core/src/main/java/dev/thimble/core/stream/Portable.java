package dev.thimble.core.stream;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.zip.CRC32C;

/**
 * The self-describing bytes of a reservoir, and of a summary in version 2, big-endian.
 *
 * <pre>
 * 0       4         5      6      end - 4
 * | magic | version | kind | body | CRC-32C of all before it |
 * </pre>
 *
 * <p>The magic is 0x89 and "TSM". A body starts with the sample: u8 sampler, 0 for frugal and 1 for
 * fast; u32 size; u64 seen; and min(size, seen) values of 8 bytes.
 *
 * <p>A summary then has its census: u32 most bins; u8 shift; u32 bins; and for each f64 least, f64
 * greatest and u64 count. Its sums follow: u64 count; f64 limit of the scale, sum, its correction,
 * origin, sum of deviations and sum of their squares; and u8 1 if the sum is known.
 */
enum Portable {
  LONG_RESERVOIR(1, "LongReservoir"),
  DOUBLE_RESERVOIR(2, "DoubleReservoir"),
  DOUBLE_SUMMARY(3, "DoubleSummary");

  // 0x89 "TSM"
  private static final int MAGIC = 0x8954534D;
  // Thimble's formats share their version numbers, and this one has no first.
  private static final int VERSION = 2;
  private static final int FRAME_BYTES = 10;

  private final byte code;
  private final String className;

  Portable(int code, String className) {
    this.code = (byte) code;
    this.className = className;
  }

  byte[] write(int mostBytes, Consumer<ByteBuffer> body) {
    ByteBuffer out = ByteBuffer.allocate(FRAME_BYTES + mostBytes);
    body.accept(out.putInt(MAGIC).put((byte) VERSION).put(code));
    out.putInt(checksum(out.array(), out.position()));
    return Arrays.copyOf(out.array(), out.position());
  }

  <T> T read(byte[] bytes, Function<ByteBuffer, T> body) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    int end = bytes.length - Integer.BYTES;
    require(bytes.length >= FRAME_BYTES, "they are cut short");
    require(in.getInt() == MAGIC, "they are not from its toBytes");
    require(in.getInt(end) == checksum(bytes, end), "they are cut short or damaged");
    int version = Byte.toUnsignedInt(in.get());
    require(version == VERSION, "they are of version " + version + ", not " + VERSION);
    require(in.get() == code, "they are from another class");
    try {
      T result = body.apply(in.limit(end));
      require(!in.hasRemaining(), "they go on past their end");
      return result;
    } catch (BufferUnderflowException e) {
      throw new IllegalArgumentException(fault("they end too early"), e);
    }
  }

  void require(boolean valid, String cause) {
    if (!valid) {
      throw new IllegalArgumentException(fault(cause));
    }
  }

  String fault(String cause) {
    return "cannot read a " + className + " from these bytes: " + cause;
  }

  private static int checksum(byte[] bytes, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }
}
