package dev.thimble.agent.format.io;

import dev.thimble.agent.event.Key;
import dev.thimble.agent.support.Printable;
import dev.thimble.agent.support.files.MarkedText;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * How a text trace is encoded. UTF-8 and the one-byte code pages are read as they stand, because
 * they spell digits and delimiters alike.
 *
 * @param charset null for UTF-8, with Windows-1252 for each byte that is not that
 * @param marked whether the input starts with a byte-order mark
 * @param codePage the character of each byte, if the charset is a one-byte code page
 */
public record TextEncoding(@Nullable Charset charset, boolean marked, String codePage) {
  private static final int MAX_SHOWN = 100;
  private static final int MAX_NOISE = 4096;

  private TextEncoding(@Nullable Charset charset, boolean marked) {
    this(charset, marked, codePageOf(charset));
  }

  private static String codePageOf(@Nullable Charset charset) {
    if (charset == null || charset.newEncoder().maxBytesPerChar() > 1) {
      return "";
    }
    byte[] all = new byte[256];
    for (int i = 0; i < all.length; i++) {
      all[i] = (byte) i;
    }
    return new String(all, charset);
  }

  /** Adds bytes of the {@link #readable} input to a key, without allocating. */
  public void append(byte[] bytes, int from, int to, Key key) {
    if (codePage.isEmpty()) {
      key.append(bytes, from, to);
      return;
    }
    for (int at = from; at < to; at++) {
      key.appendCodePoint(codePage.charAt(bytes[at] & 0xFF));
    }
  }

  /**
   * As {@link #detect}, but noise that only looks like the start of wide text is not taken for it.
   */
  public static TextEncoding detectLive(ByteInput in, @Nullable Charset given) {
    TextEncoding found = detect(in, given);
    if (found.charset == null || found.charset.equals(given)) {
      return found;
    }
    int at = 0;
    while (at < MAX_NOISE && in.peek(at) >= 0 && in.peek(at) != '\n' && in.peek(at) != '\r') {
      at++;
    }
    boolean little = found.charset.name().endsWith("LE");
    boolean wide =
        at == MAX_NOISE
            || in.peek(at) < 0
            || (at % 2 == 0 ? little && in.peek(at + 1) == 0 : !little && in.peek(at - 1) == 0);
    return wide ? found : new TextEncoding(given, false);
  }

  public static TextEncoding detect(ByteInput in, @Nullable Charset given) {
    if (in.startsWith(0xEF, 0xBB, 0xBF)) {
      return new TextEncoding(null, true);
    }
    boolean little = in.startsWith(0xFF, 0xFE);
    if (little || in.startsWith(0xFE, 0xFF) || in.startsWith(0, 0, 0xFE, 0xFF)) {
      return new TextEncoding(
          wide(little, in.peek(little ? 2 : 0) == 0 && in.peek(little ? 3 : 1) == 0), true);
    }
    // Without a mark, wide text shows itself by the zeros in its first letters.
    if (in.peek(0) == 0 || in.peek(1) == 0) {
      int zeros = 0;
      for (int i = 0; i < 4; i++) {
        zeros = zeros << 1 | (in.peek(i) == 0 ? 1 : 0);
      }
      if (zeros == 0b0101
          || zeros == 0b1010
          || zeros == 0b1110
          || (zeros == 0b0111 && in.peek(4) > 0)) {
        return new TextEncoding(wide(zeros < 0b1000, Integer.bitCount(zeros) == 3), false);
      }
    }
    return new TextEncoding(given, false);
  }

  private static Charset wide(boolean little, boolean fourBytes) {
    return Charset.forName((fourBytes ? "UTF-32" : "UTF-16") + (little ? "LE" : "BE"));
  }

  /** The input in a form whose delimiters are single bytes. */
  public ByteInput readable(ByteInput in) {
    return charset != null && isTranscoded() ? Transcoder.open(in, charset) : in;
  }

  private boolean isTranscoded() {
    return charset != null
        && !charset.equals(StandardCharsets.UTF_8)
        && charset.newEncoder().maxBytesPerChar() > 1;
  }

  /** The charset to which records must be turned back from UTF-8, or null. */
  public @Nullable Charset original() {
    return isTranscoded() ? charset : null;
  }

  /** Decodes bytes of the {@link #readable} input. */
  public String decode(byte[] bytes, int from, int to) {
    if (charset != null && !isTranscoded()) {
      return new String(bytes, from, to - from, charset);
    }
    return MarkedText.decodeUtf8(bytes, from, to);
  }

  /** Decodes a string in which each char stands for a byte. */
  public String decode(String raw) {
    return decode(raw.getBytes(StandardCharsets.ISO_8859_1), 0, raw.length());
  }

  /** The reverse of that. */
  public String encode(String text) {
    Charset readable = charset == null || isTranscoded() ? StandardCharsets.UTF_8 : charset;
    return new String(text.getBytes(readable), StandardCharsets.ISO_8859_1);
  }

  /** The bytes of the character that starts here. */
  public int characterSize(byte[] bytes, int from, int to) {
    int size = codePage.isEmpty() ? Integer.numberOfLeadingZeros(~bytes[from] << 24) : 1;
    for (int i = 1; i < size; i++) {
      if (size > 4 || from + i == to || (bytes[from + i] & 0xC0) != 0x80) {
        return 1;
      }
    }
    return Math.max(size, 1);
  }

  /** Text made fit for one line of a terminal. */
  public static String shown(String text) {
    String head = text.length() > MAX_SHOWN ? text.substring(0, MAX_SHOWN) + "..." : text;
    return Printable.of(head.replace('\t', ' '));
  }
}
