package dev.thimble.agent.support.files;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;

/** A line on the terminal that shows how far a long job is. Short jobs and pipes see nothing. */
public final class Progress implements AutoCloseable {
  private static final long FIRST_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long EVERY_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
  private static final String ERASE_LINE = "\r\033[K";

  private final boolean onTerminal = isTerminal();
  private final String job;
  private final long total;
  private long due = System.nanoTime() + FIRST_NANOS;
  private long done;
  private boolean shown;

  /** A job of {@code total} units, or of an unknown number of bytes if that is 0. */
  public Progress(String job, long total) {
    this.job = job;
    this.total = total;
  }

  /** Counts more units as done. Thread-safe. */
  public synchronized void advance(long units) {
    done += units;
    if (onTerminal && System.nanoTime() - due > 0) {
      due = System.nanoTime() + EVERY_NANOS;
      shown = true;
      String amount = total > 0 ? (int) (100.0 * done / total) + "%" : done / 1_000_000 + " MB";
      // The cursor returns, so that a warning writes over this line and not behind it.
      System.err.print(ERASE_LINE + job + " " + amount + "\r");
    }
  }

  /** Whether anyone can see it. */
  public boolean isVisible() {
    return onTerminal;
  }

  /** A stream that counts its bytes as this job's units. */
  public InputStream watch(InputStream source) {
    return watch(source, this::advance);
  }

  /** A stream that tells {@code counter} the size of each read. */
  public static InputStream watch(InputStream source, LongConsumer counter) {
    return new FilterInputStream(source) {
      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        int count = in.read(into, offset, length);
        counter.accept(Math.max(0, count));
        return count;
      }
    };
  }

  /** Takes the line away, until the next advance. */
  public synchronized void erase() {
    if (shown) {
      System.err.print(ERASE_LINE);
      shown = false;
    }
  }

  @Override
  public void close() {
    erase();
  }

  // Linux only: System.console() tells nothing about standard error.
  private static boolean isTerminal() {
    try {
      String device = Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString();
      return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
    } catch (IOException e) {
      return false;
    }
  }
}
