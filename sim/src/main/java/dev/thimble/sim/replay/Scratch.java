package dev.thimble.sim.replay;

import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One temporary file that any number of {@link LongFile}s share, and the heap that they may use
 * before they turn to it. The file has no name, and so cannot be left behind.
 */
final class Scratch implements AutoCloseable {
  private static final long HEAP_BYTES = 4 << 20;

  private @Nullable FileChannel file;
  private long reserved;
  private long lent;

  /** An empty temporary file, which is gone once it is closed or the process ends. */
  static FileChannel openTemporary() throws IOException {
    return FileChannel.open(
        Files.createTempFile("thimble", null),
        StandardOpenOption.READ,
        StandardOpenOption.WRITE,
        StandardOpenOption.DELETE_ON_CLOSE);
  }

  static InputException failure(IOException cause) {
    return new InputException(
        System.getProperty("java.io.tmpdir")
            + ": cannot keep a temporary file: "
            + IoFaults.reason(cause)
            + "; JAVA_OPTS=-Djava.io.tmpdir=FOLDER chooses another place",
        cause);
  }

  /** Whether so many more bytes may stay in the heap. */
  boolean lend(int bytes) {
    boolean fits = lent + bytes <= HEAP_BYTES;
    lent += fits ? bytes : 0;
    return fits;
  }

  /** The place of a new extent. It takes no disk until it is written. */
  long reserve(long bytes) {
    reserved += bytes;
    return reserved - bytes;
  }

  void write(ByteBuffer bytes, long place) {
    try {
      file = file == null ? openTemporary() : file;
      for (long at = place; bytes.hasRemaining(); ) {
        at += file.write(bytes, at);
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  void read(ByteBuffer into, long place) {
    try {
      for (long at = place; into.hasRemaining(); ) {
        int count = Objects.requireNonNull(file).read(into, at);
        if (count < 0) {
          throw new IOException("it has shrunk");
        }
        at += count;
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  @Override
  public void close() {
    try {
      if (file != null) {
        file.close();
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }
}
