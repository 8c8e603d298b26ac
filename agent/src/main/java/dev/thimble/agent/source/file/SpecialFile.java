package dev.thimble.agent.source.file;

import dev.thimble.agent.source.BlockStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;

/** A named pipe. It outlasts its writers, and ends when it is gone or replaced. */
final class SpecialFile extends BlockStream {
  private final File path;
  private final FileInputStream in;
  private final int node;
  private final Waiting waiting = new Waiting();
  private long modified;

  SpecialFile(File path) throws IOException {
    this.path = path;
    in = new FileInputStream(path);
    node = Fingerprint.node(path);
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    while (true) {
      int count = in.read(into, offset, length);
      if (count >= 0 || isGone()) {
        return count;
      }
      waiting.pause();
    }
  }

  private boolean isGone() {
    long before = modified;
    modified = path.lastModified();
    return modified == 0 || (modified != before && Fingerprint.node(path) != node);
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
