package dev.thimble.agent.source.process;

import dev.thimble.agent.support.Printable;
import java.nio.charset.StandardCharsets;

/** The end of what a source sent before its first reading, to show why none came. Thread-safe. */
final class LastBytes {
  private static final int FEWEST_TO_JUDGE = 16;

  private final byte[] bytes = new byte[96];
  private int length;

  synchronized void add(byte[] from, int offset, int count) {
    int taken = Math.min(count, bytes.length);
    int kept = Math.min(length, bytes.length - taken);
    System.arraycopy(bytes, length - kept, bytes, 0, kept);
    System.arraycopy(from, offset + count - taken, bytes, kept, taken);
    length = kept + taken;
  }

  /** Whether over a quarter of it is not text, as from a port at the wrong speed. */
  boolean isNoise() {
    String text = text();
    long odd =
        text.chars()
            .filter(c -> c == 0xFFFD || (Character.isISOControl(c) && !Character.isWhitespace(c)))
            .count();
    return text.length() >= FEWEST_TO_JUDGE && 4 * odd > text.length();
  }

  String inWords() {
    if (isNoise()) {
      return "it sends noise";
    }
    String text = text().strip().replace('\r', '\n');
    return text.isEmpty()
        ? "it has sent nothing"
        : "its last line was: " + Printable.of(text.substring(text.lastIndexOf('\n') + 1));
  }

  private synchronized String text() {
    return new String(bytes, 0, length, StandardCharsets.UTF_8);
  }
}
