package dev.thimble.agent.source.file;

import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.util.concurrent.TimeUnit;

/** The rows that a writer adds to a log after it was renamed and its successor was begun. */
final class LateRows implements Closeable {
  // An open file keeps its disk space, also when it has been deleted.
  private static final long PATIENCE_NANOS = TimeUnit.MINUTES.toNanos(10);

  private final RandomAccessFile file;
  private long position;
  private boolean midLine;
  private long lastHeard = System.nanoTime();
  private volatile boolean closed;

  LateRows(RandomAccessFile file, long position, boolean midLine) {
    this.file = file;
    this.position = position;
    this.midLine = midLine;
  }

  /** Reads the whole lines that have come, without waiting. */
  int read(byte[] into, int offset, int length) throws IOException {
    if (closed) {
      return 0;
    }
    file.seek(position);
    int end = offset + Math.max(0, file.read(into, offset, length));
    while (end > offset && into[end - 1] != '\n') {
      end--;
    }
    int start = offset;
    // The start of this line has been counted as cut off.
    while (midLine && start < end) {
      midLine = into[start++] != '\n';
    }
    position += end - offset;
    if (end > offset) {
      lastHeard = System.nanoTime();
    } else if (System.nanoTime() - lastHeard > PATIENCE_NANOS) {
      close();
    }
    System.arraycopy(into, start, into, offset, end - start);
    return end - start;
  }

  @Override
  public void close() throws IOException {
    closed = true;
    file.close();
  }
}
