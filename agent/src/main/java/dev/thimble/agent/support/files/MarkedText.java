package dev.thimble.agent.support.files;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;

/** Text that is UTF-8 unless a byte-order mark says UTF-16, as Windows editors save it. */
public final class MarkedText {
  private MarkedText() {}

  /** The encoding of a file that starts with these bytes. */
  public static Charset encodingOf(byte[] start) {
    int mark = start.length < 2 ? 0 : (start[0] & 0xFF) << 8 | (start[1] & 0xFF);
    return mark == 0xFFFE || mark == 0xFEFF ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8;
  }

  /** A whole file, without its mark. */
  public static String decode(byte[] bytes) {
    String text = new String(bytes, encodingOf(bytes));
    return text.startsWith("\uFEFF") ? text.substring(1) : text;
  }
}
