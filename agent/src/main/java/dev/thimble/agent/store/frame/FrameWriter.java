package dev.thimble.agent.store.frame;

import dev.thimble.agent.codec.ByteWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/**
 * Writes a file of checksummed frames; see {@link FrameFormat}. Allocates only in the constructor.
 */
public final class FrameWriter {

  private final OutputStream out;
  private final CRC32C ofFrame = new CRC32C();
  private final CRC32C ofFile = new CRC32C();
  private final ByteBuffer number = ByteBuffer.allocate(Integer.BYTES);

  /** Writes the header. The caller closes {@code out}. */
  public FrameWriter(FrameFormat format, OutputStream out) throws IOException {
    this.out = out;
    out.write(format.header());
    ofFile.update(format.header());
  }

  /** Writes one frame, whose body must not be empty. */
  public void write(ByteWriter body) throws IOException {
    ofFrame.reset();
    ofFrame.update(writeInt(body.length()));
    ofFrame.update(body.array(), 0, body.length());
    out.write(body.array(), 0, body.length());
    ofFile.update(writeInt((int) ofFrame.getValue()));
  }

  /** Writes the end, which shows that no frame is missing. */
  public void finish() throws IOException {
    writeInt(0);
    writeInt((int) ofFile.getValue());
  }

  private byte[] writeInt(int value) throws IOException {
    out.write(number.putInt(0, value).array());
    return number.array();
  }
}
