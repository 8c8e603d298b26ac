package dev.thimble.agent.source.sensor;

import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.support.InputException;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Takes a reading each time that it is asked to, in the caller's thread, which a driver may hold
 * for ever. It outlasts every failure of the device.
 */
public final class PolledReader extends SensorReader implements Polled {
  private final Probe probe;
  private final AtomicLong missed = new AtomicLong();
  private boolean busy;
  private boolean closed;

  PolledReader(String source, EventShape shape, Probe probe) {
    super(source, shape);
    this.probe = probe;
  }

  /** Reads the sensor now. A failure counts as skipped, and is an InputException. */
  @Override
  public boolean next() {
    if (!setBusy(true)) {
      return false;
    }
    try {
      double value = probe.read();
      if (!Double.isFinite(value)) {
        throw new InputException("the reading is not a finite number");
      }
      show(value, System.currentTimeMillis());
    } catch (RuntimeException e) {
      probe.disconnect();
      InputException fault =
          e instanceof InputException known ? known : new InputException(e.toString(), e);
      skip(1, String.valueOf(fault.getMessage()));
      throw fault;
    } finally {
      if (!setBusy(false)) {
        probe.disconnect();
      }
    }
    return true;
  }

  @Override
  public void miss(long polls) {
    missed.addAndGet(polls);
  }

  @Override
  public long dropped() {
    return missed.get();
  }

  /** Lets go of the device, after the reading that it may be in. Never waits for that. */
  @Override
  public void close() {
    boolean idle;
    synchronized (this) {
      idle = !busy && !closed;
      closed = true;
    }
    if (idle) {
      probe.disconnect();
    }
  }

  synchronized boolean isBusy() {
    return busy;
  }

  synchronized boolean isClosed() {
    return closed;
  }

  boolean isStale() {
    return probe.isStale();
  }

  private synchronized boolean setBusy(boolean reading) {
    busy = reading && !closed;
    return !closed;
  }
}
