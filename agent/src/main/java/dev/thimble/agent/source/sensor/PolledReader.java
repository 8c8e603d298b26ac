package dev.thimble.agent.source.sensor;

import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.support.FaultLog;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Reads a sensor at ticks that are whole periods after the first. Ticks that pass during a slow
 * reading are not made up for; those that pass during a hung one count as skipped.
 */
final class PolledReader extends SensorReader {
  private final ProbeThreads threads;
  private final long period;
  private final long patience;
  private final String hung;
  private final FaultLog faultLog;
  private volatile @Nullable ProbeThread probe;
  private volatile @Nullable Thread reading;
  private volatile boolean closed;
  private long tick = System.nanoTime();

  PolledReader(String source, EventShape shape, ProbeThreads threads, long period, long patience) {
    super(source, shape);
    this.threads = threads;
    this.period = period;
    this.patience = patience;
    hung = "no answer within " + patience / 1_000_000 + " ms; check the wiring and dmesg";
    faultLog = new FaultLog(source);
  }

  @Override
  public boolean next() {
    reading = Thread.currentThread();
    while (waitUntil(tick, null)) {
      String fault = readOnce();
      long now = System.nanoTime();
      long ticks = (now - tick) / period + 1;
      tick += ticks * period;
      if (fault == null) {
        faultLog.clear();
        return true;
      }
      if (!isStopped()) {
        faultLog.report(fault + "; readings count as skipped meanwhile");
        skip(fault.equals(hung) ? ticks : 1, fault);
      }
    }
    release();
    return false;
  }

  /** Makes a reading the current event, or returns why there is none. */
  @Nullable String readOnce() {
    ProbeThread thread = probe;
    if (thread == null) {
      thread = threads.start();
      probe = thread;
    }
    if (thread == null) {
      return hung;
    }
    thread.request();
    waitUntil(System.nanoTime() + patience, thread);
    if (thread.isBusy()) {
      release();
      return hung;
    }
    show(thread.value(), System.currentTimeMillis());
    return thread.fault();
  }

  /** Waits for a time, or for a thread's reading if that comes sooner; false once stopped. */
  private boolean waitUntil(long deadline, @Nullable ProbeThread thread) {
    while (!isStopped()) {
      long left = deadline - System.nanoTime();
      if (left <= 0 || (thread != null && !thread.isBusy())) {
        return true;
      }
      LockSupport.parkNanos(left);
    }
    return false;
  }

  private boolean isStopped() {
    return closed || Thread.currentThread().isInterrupted();
  }

  private synchronized void release() {
    ProbeThread thread = probe;
    probe = null;
    if (thread != null) {
      threads.retire(thread);
    }
  }

  @Override
  public void close() {
    closed = true;
    LockSupport.unpark(reading);
    release();
  }
}
