package dev.thimble.agent.source;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;

/** A stream that is read in blocks, and may wait for them. */
public abstract class BlockStream extends InputStream {
  @Override
  public abstract int read(byte[] into, int offset, int length) throws IOException;

  @Override
  public final int read() throws IOException {
    byte[] one = new byte[1];
    return readNBytes(one, 0, 1) == 0 ? -1 : one[0] & 0xFF;
  }

  /** What to throw for an {@code InterruptedException}. Keeps the thread's flag set. */
  protected static InterruptedIOException interrupted() {
    Thread.currentThread().interrupt();
    return new InterruptedIOException("stopped");
  }
}
