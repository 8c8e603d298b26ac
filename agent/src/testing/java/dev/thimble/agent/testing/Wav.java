package dev.thimble.agent.testing;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Random;
import java.util.function.IntUnaryOperator;

/** Builds WAV files chunk by chunk, with no help from the code under test. */
public final class Wav {
  private Wav() {}

  /** A plain 16-bit file, whose header has 44 bytes. */
  public static byte[] of(int channels, int rate, byte[] frames) {
    return riff(format(1, channels, rate, 16), chunk("data", frames));
  }

  public static byte[] riff(byte[]... chunks) {
    return chunk("RIFF", join("WAVE".getBytes(US_ASCII), join(chunks)));
  }

  public static byte[] format(int tag, int channels, int rate, int bits) {
    int frame = channels * ((bits + 7) / 8);
    ByteBuffer body = buffer(16).putShort((short) tag).putShort((short) channels).putInt(rate);
    return chunk(
        "fmt ", body.putInt(rate * frame).putShort((short) frame).putShort((short) bits).array());
  }

  public static byte[] chunk(String name, byte[] body) {
    return join(head(name, body.length), body, new byte[body.length % 2]);
  }

  public static byte[] head(String name, long size) {
    return buffer(8).put(name.getBytes(US_ASCII)).putInt((int) size).array();
  }

  public static byte[] shorts(int count, IntUnaryOperator reading) {
    ByteBuffer bytes = buffer(2 * count);
    for (int i = 0; i < count; i++) {
      bytes.putShort((short) reading.applyAsInt(i));
    }
    return bytes.array();
  }

  /** Quiet noise, in which the readings from {@code loudFrom} up to {@code loudTo} are loud. */
  public static byte[] noise(int count, int loudFrom, int loudTo) {
    Random random = new Random(1);
    return shorts(count, i -> random.nextInt(-200, 200) * (i >= loudFrom && i < loudTo ? 50 : 1));
  }

  public static ByteBuffer buffer(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  public static byte[] join(byte[]... parts) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    for (byte[] part : parts) {
      all.writeBytes(part);
    }
    return all.toByteArray();
  }
}
