package dev.thimble.sim.spark.cli;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSInputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;

/** Local files as {@code flaky:/path}. A file breaks off halfway, once, if it has a trap. */
public final class FlakyFileSystem extends RawLocalFileSystem {
  /** The hidden file that makes the next read of {@code file} fail. */
  static File trapFor(File file) {
    return new File(file.getParentFile(), ".trap-" + file.getName());
  }

  @Override
  public URI getUri() {
    return URI.create("flaky:///");
  }

  @Override
  public FSDataInputStream open(Path path, int bufferSize) throws IOException {
    File file = pathToFile(path);
    FSDataInputStream whole = super.open(path, bufferSize);
    if (!Files.deleteIfExists(trapFor(file).toPath())) {
      return whole;
    }
    return new FSDataInputStream(
        new FSInputStream() {
          @Override
          public int read() throws IOException {
            throw new IOException("The server went away\n\tat its own stack trace");
          }

          @Override
          public int read(byte[] into, int offset, int most) throws IOException {
            long left = file.length() / 2 - getPos();
            return left > 0 ? whole.read(into, offset, (int) Math.min(most, left)) : read();
          }

          @Override
          public void seek(long position) throws IOException {
            whole.seek(position);
          }

          @Override
          public long getPos() throws IOException {
            return whole.getPos();
          }

          @Override
          public boolean seekToNewSource(long position) {
            return false;
          }

          @Override
          public void close() throws IOException {
            whole.close();
          }
        });
  }
}
