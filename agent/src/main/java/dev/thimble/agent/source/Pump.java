package dev.thimble.agent.source;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import org.jspecify.annotations.Nullable;

/**
 * Reads a pipe or a terminal on a thread of its own, because closing one does not wake a thread
 * that waits on it. Closing this does: its reader gets what had arrived, and then a cut-off end.
 */
public final class Pump extends BlockStream implements Runnable {
  private static final long LAST_BYTES_MILLIS = 500;

  private final InputStream in;
  private final byte[] block;
  private int position;
  private int limit;
  private boolean ended;
  private boolean writerGone;
  private @Nullable IOException fault;

  private Pump(InputStream in, int blockBytes) {
    block = new byte[blockBytes];
    this.in = in;
  }

  /** Starts to read, up to so many bytes at a time. */
  public static Pump start(InputStream in, String name, int blockBytes) {
    Pump pump = new Pump(in, blockBytes);
    Thread thread = new Thread(pump, name);
    thread.setDaemon(true);
    thread.start();
    return pump;
  }

  @Override
  public void run() {
    try (in) {
      boolean more = true;
      while (more) {
        more = handOver(in.read(block));
      }
    } catch (IOException e) {
      end(e);
    }
  }

  private synchronized boolean handOver(int count) throws InterruptedIOException {
    if (ended) {
      return false;
    }
    position = 0;
    limit = Math.max(count, 0);
    ended = count < 0;
    notifyAll();
    waitWhile(true);
    return !ended;
  }

  @Override
  public synchronized int read(byte[] into, int offset, int length) throws IOException {
    waitWhile(false);
    if (position == limit) {
      if (fault != null) {
        throw fault;
      }
      return -1;
    }
    int count = Math.min(length, limit - position);
    System.arraycopy(block, position, into, offset, count);
    position += count;
    notifyAll();
    return count;
  }

  private synchronized void waitWhile(boolean holdsBytes) throws InterruptedIOException {
    try {
      while (!ended && holdsBytes == (position < limit)) {
        if (writerGone && !holdsBytes) {
          wait(LAST_BYTES_MILLIS);
          ended |= position == limit;
        } else {
          wait();
        }
      }
    } catch (InterruptedException e) {
      throw interrupted();
    }
  }

  /** Makes a pause in the bytes their end, even if another process still holds the pipe open. */
  public synchronized void endAtNextPause() {
    writerGone = true;
    notifyAll();
  }

  private synchronized void end(IOException cause) {
    if (!ended) {
      ended = true;
      fault = cause;
      notifyAll();
    }
  }

  @Override
  public void close() {
    end(new EOFException());
  }
}
