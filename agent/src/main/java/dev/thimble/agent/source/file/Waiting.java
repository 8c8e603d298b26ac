package dev.thimble.agent.source.file;

import java.io.InterruptedIOException;
import java.util.concurrent.locks.LockSupport;

/** The pause between two looks at a file, and the way for another thread to end the looking. */
final class Waiting {
  private static final long POLL_NANOS = 100_000_000;

  private volatile boolean stopped;

  void pause() throws InterruptedIOException {
    LockSupport.parkNanos(POLL_NANOS);
    failIfStopped();
  }

  void failIfStopped() throws InterruptedIOException {
    if (isStopped()) {
      throw new InterruptedIOException("stopped");
    }
  }

  boolean isStopped() {
    return stopped || Thread.currentThread().isInterrupted();
  }

  void stop() {
    stopped = true;
  }
}
