package dev.thimble.agent.store.frame;

import dev.thimble.core.codec.ByteWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/**
 * Writes a file of checksummed frames; see {@link FrameFormat}. Writing a frame allocates nothing.
 */
public final class FrameWriter {
  private final OutputStream out;
  private final CRC32C checksum = new CRC32C();
  private final ByteWriter length = new ByteWriter();
  private final ByteBuffer stored = ByteBuffer.allocate(Integer.BYTES);

  /** Writes the header. The caller closes {@code out}. */
  public FrameWriter(FrameFormat format, OutputStream out) throws IOException {
    this.out = out;
    put(format.header(), FrameFormat.HEADER_BYTES);
  }

  /** Writes one frame, whose body must not be empty. */
  public void write(ByteWriter body) throws IOException {
    write(body, 0);
  }

  /** Writes the last frame, which shows that none is missing. Its body may be empty. */
  public void finish(ByteWriter body) throws IOException {
    write(body, 1);
  }

  /** Ends the file with an empty frame. */
  public void finish() throws IOException {
    finish(new ByteWriter());
  }

  private void write(ByteWriter body, int last) throws IOException {
    length.clear();
    put(length.count(2L * body.length() + last).array(), length.length());
    put(body.array(), body.length());
    stored.putInt(0, (int) checksum.getValue());
    checksum.reset();
    put(stored.array(), Integer.BYTES);
  }

  private void put(byte[] bytes, int count) throws IOException {
    out.write(bytes, 0, count);
    checksum.update(bytes, 0, count);
  }
}
