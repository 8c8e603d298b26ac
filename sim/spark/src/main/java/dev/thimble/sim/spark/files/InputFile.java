package dev.thimble.sim.spark.files;

import dev.thimble.agent.support.InputException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.net.URI;
import java.nio.file.AccessDeniedException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.security.AccessControlException;

/**
 * A file as it was when the job listed it.
 *
 * @param number its place in the listing, from 0
 * @param name what messages call it
 * @param uri where it is
 * @param length its bytes. No more are read, so a retried task sees the same of a log that grows
 */
public record InputFile(int number, String name, URI uri, long length) implements Serializable {
  /**
   * Opens it. A file that is gone, shorter or forbidden is an InputException; any other failure,
   * now or in a read, is a {@link StorageFailure}.
   */
  public InputStream open(Configuration hadoop) {
    Path path = new Path(uri);
    try {
      return new Listed(Storage.of(path, hadoop).open(path));
    } catch (FileNotFoundException | AccessDeniedException | AccessControlException e) {
      throw Storage.cannot("read", name, e);
    } catch (IOException e) {
      throw new StorageFailure("read", name, e);
    }
  }

  private final class Listed extends InputStream {
    private final InputStream in;
    private long left = length;

    Listed(InputStream in) {
      this.in = in;
    }

    @Override
    public int read() {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] into, int offset, int most) {
      if (left == 0) {
        return -1;
      }
      try {
        int count = in.read(into, offset, (int) Math.min(most, left));
        if (count < 0) {
          throw new InputException(name + ": cannot read: it became shorter while the job ran");
        }
        left -= count;
        return count;
      } catch (IOException e) {
        throw new StorageFailure("read", name, e);
      }
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
