package dev.thimble.agent.format.signal;

import dev.thimble.agent.event.RecordWriter;
import dev.thimble.agent.format.io.Bytes;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/**
 * Writes blocks end to end as one WAV file. Its header states their length, so they wait in a
 * temporary file until the last has come.
 */
public final class WavWriter implements RecordWriter {
  private static final int INTEGER_HEADER = 44;
  private static final int RATE_AT = 24;
  private static final int LONG_LENGTHS = 36;

  private final OutputStream out;
  private final Encoding encoding;
  private final int channels;
  private double rate;
  private @Nullable FileChannel waiting;

  WavWriter(OutputStream out, Encoding encoding, int channels, double rate) {
    this.out = out;
    this.encoding = encoding;
    this.channels = channels;
    this.rate = rate;
  }

  // The format of floats must say that nothing more follows it, in two more bytes.
  private static int headerBytes(Encoding encoding) {
    return INTEGER_HEADER + (encoding.isFloat() ? 2 : 0);
  }

  /** The length of a file with so many bytes of frames. */
  static int fileBytes(Encoding encoding, int dataBytes) {
    return headerBytes(encoding) + dataBytes + dataBytes % 2;
  }

  /** Writes a header without allocating, and returns the index after it. */
  static int putHeader(
      byte[] into, int start, Encoding encoding, int channels, double rate, long dataBytes) {
    int length = headerBytes(encoding);
    long wholeRate = Math.max(1, Math.round(rate));
    int frameBytes = channels * encoding.bytes();
    int at = putChunk(into, start, "RIFF", length - 8 + dataBytes + dataBytes % 2);
    at = putName(into, at, "WAVE");
    at = putChunk(into, at, "fmt ", length - 28);
    at = put(into, at, 2, encoding.isFloat() ? WavHeader.FLOAT : WavHeader.PCM);
    at = put(into, at, 2, channels);
    at = put(into, at, 4, wholeRate);
    at = put(into, at, 4, wholeRate * frameBytes);
    at = put(into, at, 2, frameBytes);
    at = put(into, at, 2, 8L * encoding.bytes());
    at = put(into, at, length - INTEGER_HEADER, 0);
    return putChunk(into, at, "data", dataBytes);
  }

  private static int putChunk(byte[] into, int at, String name, long size) {
    return put(into, putName(into, at, name), 4, Math.min(size, WavHeader.ALL_ONES));
  }

  private static int putName(byte[] into, int at, String name) {
    for (int i = 0; i < name.length(); i++) {
      into[at + i] = (byte) name.charAt(i);
    }
    return at + name.length();
  }

  private static int put(byte[] into, int at, int width, long value) {
    Bytes.put(into, at, width, value, false);
    return at + width;
  }

  @Override
  public void write(byte[] record, int offset, int length) throws IOException {
    if (waiting == null) {
      rate = (double) Bytes.uint32(record, offset + RATE_AT, false);
      waiting =
          FileChannel.open(
              Files.createTempFile("thimble-", ".frames"),
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
    }
    int first = offset + headerBytes(encoding);
    ByteBuffer data = ByteBuffer.wrap(record, first, (int) Bytes.uint32(record, first - 4, false));
    while (data.hasRemaining()) {
      waiting.write(data);
    }
  }

  @Override
  public void finish() throws IOException {
    try (FileChannel frames = waiting) {
      long dataBytes = frames == null ? 0 : frames.size();
      out.write(header(encoding, channels, rate, dataBytes));
      if (frames != null) {
        Channels.newInputStream(frames.position(0)).transferTo(out);
      }
      out.write(new byte[(int) (dataBytes % 2)]);
    }
  }

  /** A file's header. Past 4 GiB it is that of RF64, whose first chunk holds the lengths. */
  public static byte[] header(Encoding encoding, int channels, double rate, long dataBytes) {
    int length = headerBytes(encoding);
    boolean large = length + dataBytes >= WavHeader.ALL_ONES;
    byte[] header = new byte[length + (large ? LONG_LENGTHS : 0)];
    putHeader(header, header.length - length, encoding, channels, rate, dataBytes);
    if (large) {
      int at = putName(header, putChunk(header, 0, "RF64", WavHeader.ALL_ONES), "WAVE");
      at = putChunk(header, at, "ds64", LONG_LENGTHS - 8);
      at = put(header, at, 8, header.length - 8 + dataBytes + dataBytes % 2);
      at = put(header, at, 8, dataBytes);
      put(header, put(header, at, 8, dataBytes / channels / encoding.bytes()), 4, 0);
      put(header, header.length - 4, 4, WavHeader.ALL_ONES);
    }
    return header;
  }
}
