package dev.thimble.sim.replay;

import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.IoFaults;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/**
 * Records of a fixed number of words: in the heap while they are few, then in a temporary file that
 * has no name and so cannot be left behind. One thread writes; after that any number may read.
 */
final class LongFile implements AutoCloseable {
  private static final int MOST_HEAP_BYTES = 1 << 18;
  private static final int BLOCK_WORDS = 1 << 13;

  private final int width;
  private ByteBuffer tail = allocate(256);
  private @Nullable FileChannel file;
  private long filedBytes;

  LongFile(int width) {
    this.width = width;
  }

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

  void add(long word) {
    if (!tail.hasRemaining()) {
      makeRoom();
    }
    tail.putLong(word);
  }

  void addReal(double number) {
    add(Double.doubleToRawLongBits(number));
  }

  long records() {
    return (filedBytes + tail.position()) / Long.BYTES / width;
  }

  /** One word; a call may cost a read of the file. */
  long get(long record, int word) {
    ByteBuffer one = allocate(Long.BYTES);
    read((record * width + word) * Long.BYTES, one);
    return one.getLong(0);
  }

  double getReal(long record, int word) {
    return Double.longBitsToDouble(get(record, word));
  }

  Cursor cursor(long first, long count) {
    return new Cursor(first, count, BLOCK_WORDS);
  }

  Cursor cursor(long first, long count, int blockWords) {
    return new Cursor(first, count, blockWords);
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

  private void makeRoom() {
    tail.flip();
    if (tail.capacity() < MOST_HEAP_BYTES) {
      tail = allocate(tail.capacity() * 4).put(tail);
      return;
    }
    try {
      file = file == null ? openTemporary() : file;
      while (tail.hasRemaining()) {
        filedBytes += file.write(tail);
      }
      tail.clear();
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private void read(long start, ByteBuffer into) {
    try {
      while (file != null && into.hasRemaining() && start + into.position() < filedBytes) {
        if (file.read(into, start + into.position()) < 0) {
          throw new IOException("it has shrunk");
        }
      }
    } catch (IOException e) {
      throw failure(e);
    }
    if (into.hasRemaining()) {
      int from = (int) (start + into.position() - filedBytes);
      into.put(into.position(), tail, from, into.remaining()).position(into.limit());
    }
  }

  private static ByteBuffer allocate(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.nativeOrder());
  }

  /** Reads a range of records in order, a block at a time. For one thread. */
  final class Cursor {
    final long[] words;

    /** Where in {@link #words} the records in hand begin. */
    int at;

    private final ByteBuffer bytes;
    private final long end;
    private long unread;
    private int taken;
    private int loaded;

    private Cursor(long first, long count, int blockWords) {
      words = new long[(int) Math.max(1, Math.min(count, blockWords / width)) * width];
      bytes = allocate(words.length * Long.BYTES);
      unread = first;
      end = first + count;
    }

    /** Takes up to {@code most} records in hand, and returns how many: 0 only at the end. */
    int next(long most) {
      if (taken == loaded) {
        loaded = (int) Math.min(words.length / width, end - unread);
        read(unread * width * Long.BYTES, bytes.clear().limit(loaded * width * Long.BYTES));
        bytes.flip().asLongBuffer().get(words, 0, loaded * width);
        unread += loaded;
        taken = 0;
      }
      int count = (int) Math.min(most, loaded - taken);
      at = taken * width;
      taken += count;
      return count;
    }

    /** A word of the records in hand, counted from the first. */
    long word(int offset) {
      return words[at + offset];
    }

    double real(int offset) {
      return Double.longBitsToDouble(word(offset));
    }
  }
}
