package dev.thimble.agent.support.files;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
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
    Charset charset = encodingOf(bytes);
    String text =
        charset.equals(StandardCharsets.UTF_8)
            ? decodeUtf8(bytes, 0, bytes.length)
            : new String(bytes, charset);
    return text.startsWith("\uFEFF") ? text.substring(1) : text;
  }

  /** UTF-8, in which each stray byte is read as Windows-1252 and changes nothing around it. */
  public static String decodeUtf8(byte[] bytes, int from, int to) {
    ByteBuffer in = ByteBuffer.wrap(bytes, from, to - from);
    CharBuffer out = CharBuffer.allocate(to - from);
    CharsetDecoder decoder = StandardCharsets.UTF_8.newDecoder();
    while (decoder.decode(in, out, true).isError()) {
      out.put(new String(new byte[] {in.get()}, Charset.forName("windows-1252")));
    }
    return out.flip().toString();
  }
}
