package dev.thimble.agent.store.frame;

import dev.thimble.agent.codec.ByteReader;
import java.nio.charset.StandardCharsets;

/**
 * A kind of framed file. All of them are laid out alike, big-endian:
 *
 * <pre>
 * 8 bytes   magic
 * 2 bytes   version
 * frames    4 bytes length (not 0), the body, 4 bytes CRC-32C of length and body
 * 4 bytes   0
 * 4 bytes   CRC-32C of the magic, the version and every frame's checksum
 * </pre>
 *
 * @param noun what errors call such a file
 * @param magic its first 8 characters
 * @param version the version that is written, and the newest that can be read
 */
public record FrameFormat(String noun, String magic, int version) {
  /** The version in which this release writes snapshots, checkpoints and recordings. */
  public static final int VERSION = ByteReader.VERSION;

  /** Bytes before the first frame. */
  public static final int HEADER_BYTES = 10;

  /** Whether a file that starts with these bytes is of this kind, in any version. */
  public boolean recognizes(byte[] start) {
    return new String(start, StandardCharsets.ISO_8859_1).startsWith(magic);
  }

  byte[] header() {
    return (magic + (char) (version >> 8) + (char) (version & 0xFF))
        .getBytes(StandardCharsets.ISO_8859_1);
  }
}
