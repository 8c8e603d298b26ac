package dev.thimble.agent.format.text;

import dev.thimble.agent.event.RecordWriter;
import dev.thimble.agent.format.io.TextEncoding;
import dev.thimble.agent.format.text.syntax.Line;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Writes rows below the input's own header lines, in its encoding and with its line ends. */
final class TextWriter implements RecordWriter {
  private static final byte[] BYTE_ORDER_MARK = {(byte) 0xEF, (byte) 0xBB, (byte) 0xBF};

  private final OutputStream out;
  private final boolean marked;
  private final @Nullable Charset original;
  private final List<Line> preamble;
  private final Supplier<String> lineEndOfInput;
  private byte[] lineEnd = new byte[0];

  TextWriter(
      OutputStream out, TextEncoding encoding, List<Line> preamble, Supplier<String> lineEnd) {
    this.out = out;
    this.preamble = preamble;
    marked = encoding.marked();
    original = encoding.original();
    lineEndOfInput = lineEnd;
  }

  @Override
  public void write(byte[] record, int offset, int length) throws IOException {
    begin();
    put(record, offset, length);
    put(lineEnd, 0, lineEnd.length);
  }

  @Override
  public void finish() throws IOException {
    begin();
    out.flush();
  }

  private void begin() throws IOException {
    if (lineEnd.length > 0) {
      return;
    }
    lineEnd = lineEndOfInput.get().getBytes(StandardCharsets.US_ASCII);
    if (marked) {
      put(BYTE_ORDER_MARK, 0, BYTE_ORDER_MARK.length);
    }
    for (Line line : preamble) {
      write(line.bytes(), 0, line.length());
    }
  }

  private void put(byte[] bytes, int offset, int length) throws IOException {
    if (original == null) {
      out.write(bytes, offset, length);
    } else {
      out.write(new String(bytes, offset, length, StandardCharsets.UTF_8).getBytes(original));
    }
  }
}
