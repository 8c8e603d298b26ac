package dev.thimble.agent.run.lifecycle;

import dev.thimble.agent.support.Diagnostics;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Why a run ends, and the threads whose failure ends it. Thread-safe. */
public final class Shutdown implements Thread.UncaughtExceptionHandler {
  private int streams;
  private int outputs;
  private boolean asked;
  private @Nullable Throwable fault;

  public Shutdown(int streams, int outputs) {
    this.streams = streams;
    this.outputs = outputs;
  }

  /** A thread, not yet started, that cannot keep the process alive or die unnoticed. */
  public Thread newThread(Runnable work, String name) {
    Thread thread = new Thread(work, name);
    thread.setDaemon(true);
    thread.setUncaughtExceptionHandler(this);
    return thread;
  }

  @Override
  public void uncaughtException(Thread thread, Throwable cause) {
    noteFault(cause);
    ask();
  }

  public synchronized void ask() {
    asked = true;
    notifyAll();
  }

  public synchronized void streamEnded() {
    streams--;
    notifyAll();
  }

  /** Keeps the fault for the exit status. If other streams go on, it is also logged now. */
  public synchronized void streamFailed(RuntimeException cause) {
    if (streams > 1) {
      Diagnostics.warn(String.valueOf(cause.getMessage()));
    }
    noteFault(cause);
  }

  public synchronized void outputGone() {
    outputs--;
    notifyAll();
  }

  /** Keeps the first fault for the exit status. */
  public synchronized void noteFault(Throwable cause) {
    fault = fault == null ? cause : fault;
  }

  /** Waits at most {@code nanos}, and says whether the run should end. */
  public synchronized boolean await(long nanos) throws InterruptedException {
    long start = System.nanoTime();
    for (long left = nanos; !isDue() && left > 0; left = nanos - (System.nanoTime() - start)) {
      TimeUnit.NANOSECONDS.timedWait(this, left);
    }
    return isDue();
  }

  public synchronized void throwFault() {
    if (fault instanceof Error error) {
      throw error;
    }
    if (fault instanceof RuntimeException exception) {
      throw exception;
    }
  }

  private boolean isDue() {
    return asked || streams == 0 || outputs == 0;
  }
}
