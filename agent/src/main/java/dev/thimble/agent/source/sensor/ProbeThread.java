package dev.thimble.agent.source.sensor;

import dev.thimble.agent.support.InputException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Takes readings for one other thread, since nothing can break a read that hangs in a driver. */
final class ProbeThread extends Thread {
  private final Probe probe;
  private volatile @Nullable Thread client;
  private volatile boolean retired;
  // The write to client hands these over.
  private double value;
  private @Nullable String fault;

  ProbeThread(String source, Probe probe) {
    super(source);
    this.probe = probe;
    setDaemon(true);
  }

  /** Starts a reading. The caller is unparked when it is done. */
  void request() {
    client = currentThread();
    LockSupport.unpark(this);
  }

  boolean isBusy() {
    return client != null;
  }

  boolean isStale() {
    return probe.isStale();
  }

  double value() {
    return value;
  }

  /** Why the last reading has no value, or null if it has one. */
  @Nullable String fault() {
    return fault;
  }

  /** Ends the thread, after the read that it may be in. */
  void retire() {
    retired = true;
    LockSupport.unpark(this);
  }

  @Override
  public void run() {
    while (!retired) {
      Thread waiting = client;
      if (waiting == null) {
        LockSupport.park(this);
      } else {
        read();
        client = null;
        LockSupport.unpark(waiting);
      }
    }
    probe.disconnect();
  }

  private void read() {
    try {
      value = probe.read();
      fault = Double.isFinite(value) ? null : "the reading is not a finite number";
    } catch (RuntimeException e) {
      fault = e instanceof InputException ? e.getMessage() : e.toString();
      probe.disconnect();
    }
  }
}
