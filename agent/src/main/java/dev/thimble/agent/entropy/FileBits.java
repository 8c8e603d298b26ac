package dev.thimble.agent.entropy;

import dev.thimble.agent.support.IoFaults;
import dev.thimble.core.random.BitSource;
import java.io.IOException;
import java.io.InputStream;

/** The bytes of a file, as bits. Streams that share the file each take the next unread byte. */
final class FileBits extends BitSource {
  private final InputStream in;
  private final String name;

  FileBits(InputStream in, String name) {
    this.in = in;
    this.name = name;
  }

  @Override
  protected void refill() {
    try {
      int next = in.read();
      if (next < 0) {
        throw new EntropyException(
            name
                + ": the random bits ran out after "
                + bitsDrawn()
                + "; a recording repeats only the same input with the same flags");
      }
      supply(next, Byte.SIZE);
    } catch (IOException e) {
      throw new EntropyException(name + ": cannot read: " + IoFaults.reason(e));
    }
  }
}
