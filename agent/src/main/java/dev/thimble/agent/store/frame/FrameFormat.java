package dev.thimble.agent.store.frame;

import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;

/**
 * A kind of framed file. All of them are laid out alike, big-endian:
 *
 * <pre>
 * 8 bytes   magic
 * 2 bytes   version
 * frames    a count: twice the body's length, plus 1 in the last frame, which alone may be empty
 *           the body
 *           4 bytes: CRC-32C of the checksum before (or the magic and version), the count and the body
 * </pre>
 *
 * @param noun what errors call such a file
 * @param magic its first 8 characters
 */
public record FrameFormat(String noun, String magic) {
  /** Bytes before the first frame. */
  public static final int HEADER_BYTES = 10;

  /** The most bytes that a frame adds to its body. */
  public static final int FRAME_BYTES = 9;

  /** Whether a file that starts with these bytes is of this kind, in any version. */
  public boolean recognizes(byte[] start) {
    return new String(start, 0, Math.min(start.length, HEADER_BYTES), StandardCharsets.ISO_8859_1)
        .startsWith(magic);
  }

  /** A whole file of one frame. */
  public byte[] fileOf(ByteWriter body) {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    try {
      new FrameWriter(this, file).finish(body);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return file.toByteArray();
  }

  byte[] header() {
    return (magic + (char) 0 + (char) ByteReader.VERSION).getBytes(StandardCharsets.ISO_8859_1);
  }
}
