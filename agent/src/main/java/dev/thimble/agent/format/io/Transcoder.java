package dev.thimble.agent.format.io;

import java.io.EOFException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CharsetEncoder;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;

/** Turns text into UTF-8, for encodings in which a byte such as a comma may be half a letter. */
public final class Transcoder extends DecodingStream {
  private static final int CHUNK = 4096;

  private final CharsetDecoder decoder;
  private final CharsetEncoder encoder =
      StandardCharsets.UTF_8.newEncoder().onMalformedInput(CodingErrorAction.REPLACE);
  private final ByteBuffer raw = ByteBuffer.allocate(CHUNK);
  private final CharBuffer chars = CharBuffer.allocate(CHUNK);
  private final ByteBuffer encoded = ByteBuffer.allocate(3 * CHUNK).limit(0);

  private Transcoder(ByteInput source, Charset charset) {
    super(source);
    decoder =
        charset
            .newDecoder()
            .onMalformedInput(CodingErrorAction.REPLACE)
            .onUnmappableCharacter(CodingErrorAction.REPLACE);
  }

  /** The input, as UTF-8. */
  public static ByteInput open(ByteInput in, Charset charset) {
    return new ByteInput(new Transcoder(in, charset), in.name());
  }

  @Override
  public int read(byte[] into, int offset, int length) throws EOFException {
    while (!encoded.hasRemaining()) {
      if (!source.require(1)) {
        if (source.cutOff() || raw.position() > 0) {
          throw new EOFException();
        }
        return -1;
      }
      convert();
    }
    int count = Math.min(length, encoded.remaining());
    encoded.get(into, offset, count);
    return count;
  }

  private void convert() {
    int count = Math.min(raw.remaining(), source.buffered());
    raw.put(source.bytes(), source.position(), count).flip();
    source.skip(count);
    decoder.decode(raw, chars, false);
    raw.compact();
    encoder.encode(chars.flip(), encoded.clear(), false);
    chars.compact();
    encoded.flip();
  }
}
