package dev.thimble.agent.source.file;

import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;

/**
 * Tells a log by its first bytes, which stay the same when it is renamed, copied or compressed. A
 * fingerprint is one word: 48 bits of their FNV-1a hash, then their number in 16 bits.
 */
final class Fingerprint {
  private static final int MOST_BYTES = 4096;
  private static final long LENGTH_MASK = 0xFFFF;

  private long hash = 0xCBF2_9CE4_8422_2325L;
  private int length;

  /** Takes in the next bytes of a file. */
  void add(byte[] bytes, int from, int count) {
    for (int i = 0; i < count && length < MOST_BYTES; i++, length++) {
      hash = (hash ^ (bytes[from + i] & 0xFF)) * 0x100_0000_01B3L;
    }
  }

  long word() {
    return hash << 16 | length;
  }

  /** The fingerprint of a file as it is now; 0 if it is empty or cannot be read. */
  static long of(File file) {
    return of(file, MOST_BYTES, false);
  }

  /** Whether a file starts with the bytes that gave a fingerprint. */
  static boolean matches(File file, long word) {
    int length = (int) (word & LENGTH_MASK);
    return length > 0
        && (of(file, length, false) == word
            || (Rotation.isGzip(file) && of(file, length, true) == word));
  }

  private static long of(File file, int most, boolean inflate) {
    if (!file.isFile()) {
      return 0;
    }
    try (InputStream in = inflate ? Rotation.open(file) : new FileInputStream(file)) {
      byte[] head = in.readNBytes(most);
      Fingerprint found = new Fingerprint();
      found.add(head, 0, head.length);
      return head.length == 0 ? 0 : found.word();
    } catch (IOException e) {
      return 0;
    }
  }

  /**
   * A hash of a file's device and inode, which tells files of the same content apart; 0 if gone.
   */
  static int node(File file) {
    try {
      return Objects.hashCode(
          Files.readAttributes(file.toPath(), BasicFileAttributes.class).fileKey());
    } catch (IOException e) {
      return 0;
    }
  }
}
