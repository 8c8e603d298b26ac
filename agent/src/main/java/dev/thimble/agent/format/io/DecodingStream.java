package dev.thimble.agent.format.io;

import java.io.IOException;
import java.io.InputStream;

/** A stream decoded from another. It throws {@code EOFException} if its source ends early. */
abstract class DecodingStream extends InputStream {
  final ByteInput source;

  DecodingStream(ByteInput source) {
    this.source = source;
  }

  @Override
  public abstract int read(byte[] into, int offset, int length) throws IOException;

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public void close() {
    source.close();
  }
}
