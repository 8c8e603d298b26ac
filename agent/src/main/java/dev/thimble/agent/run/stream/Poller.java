package dev.thimble.agent.run.stream;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.source.sensor.Polled;
import dev.thimble.agent.source.sensor.PolledSource;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Scheduler;
import org.jspecify.annotations.Nullable;

/**
 * Reads a sensor at ticks that are whole periods after the first, on shared threads. Ticks that are
 * missed count as dropped; those that pass during a hung reading count as skipped.
 *
 * <p>Its task is due again when a reading's patience ends, so another thread notices a hang.
 */
final class Poller implements Intake, Runnable {
  private static final int LEAST_POLLS_JUDGED = 10;
  private static final long LEAST_NANOS_JUDGED = 500_000_000;

  private final PolledSource source;
  private final StreamState state;
  private final StreamCounters counters;
  private final FaultLog faultLog;
  private final Scheduler.Task task;
  private final FaultLog missLog;
  private @Nullable Polled reader;
  private long polls;
  private long missed;
  private Phase phase = Phase.WAITING;
  private long tick;
  private long due;
  private boolean delivering;

  private enum Phase {
    WAITING,
    READING,
    OFFERING,
    STOPPED
  }

  Poller(PolledSource source, StreamParts parts, StreamState state, Scheduler scheduler) {
    this.source = source;
    this.state = state;
    counters = parts.counters();
    faultLog = new FaultLog(parts.config().sourceName());
    missLog = new FaultLog(parts.config().sourceName());
    task = scheduler.task(this);
  }

  @Override
  public synchronized void start() {
    tick = System.nanoTime();
    enter(Phase.WAITING, tick);
  }

  @Override
  public synchronized void stop() {
    phase = Phase.STOPPED;
    abandonReader();
  }

  @Override
  public FaultLog.Health health() {
    return faultLog.health();
  }

  @Override
  public void run() {
    Polled mine = beginReading();
    if (mine == null) {
      return;
    }
    InputException fault = null;
    boolean hasEvent = false;
    try {
      hasEvent = mine.next();
    } catch (InputException e) {
      fault = e;
    }
    if (endReading(mine, fault)) {
      try {
        if (hasEvent) {
          state.offer(mine);
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
      endTick(mine);
    }
  }

  // Under the lock, since the next tick may already be due on another thread.
  private synchronized void endTick(Polled mine) {
    long ticks = awaitNextTick();
    mine.miss(ticks - 1);
    polls += ticks;
    missed += ticks - 1;
    // A pause at the start, or one now and then, is no reason to change anything.
    if (polls >= LEAST_POLLS_JUDGED && polls * source.periodNanos() >= LEAST_NANOS_JUDGED) {
      if (missed * 10 > polls) {
        missLog.report(
            missed
                + " of "
                + polls
                + " polls were missed, and count as dropped; poll less often, or read a fast sensor"
                + " through its kernel buffer, with iio-buffer:");
      }
      polls = 0;
      missed = 0;
    }
  }

  private synchronized @Nullable Polled beginReading() {
    long now = System.nanoTime();
    if (now - due < 0 || phase == Phase.OFFERING || phase == Phase.STOPPED) {
      return null;
    }
    try {
      if (phase == Phase.READING) {
        abandonReader();
        throw PolledSource.hung(source.patienceNanos());
      }
      if (reader == null) {
        reader = source.open();
        counters.follow(reader);
      }
    } catch (InputException e) {
      counters.addLosses(fail(e), 0);
      return null;
    }
    enter(Phase.READING, now + source.patienceNanos());
    return reader;
  }

  // Says whether there is a reading to offer.
  @SuppressWarnings("ReferenceEquality")
  private synchronized boolean endReading(EventReader mine, @Nullable InputException fault) {
    if (mine != reader) {
      return false;
    }
    if (fault != null) {
      fail(fault);
      return false;
    }
    phase = Phase.OFFERING;
    if (!delivering) {
      delivering = true;
      counters.setUp(true);
      faultLog.clear();
      // The unit may depend on the device that was found.
      state.expect(source.shape());
    }
    return true;
  }

  private long fail(InputException fault) {
    delivering = false;
    counters.countFailure();
    faultLog.reportCause(fault.getMessage() + "; readings count as skipped meanwhile");
    return awaitNextTick();
  }

  // Returns the ticks that have passed.
  private synchronized long awaitNextTick() {
    long ticks = (System.nanoTime() - tick) / source.periodNanos() + 1;
    tick += ticks * source.periodNanos();
    if (phase != Phase.STOPPED) {
      enter(Phase.WAITING, tick);
    }
    return ticks;
  }

  private void enter(Phase next, long until) {
    phase = next;
    due = until;
    task.runAt(until);
  }

  private void abandonReader() {
    if (reader != null) {
      reader.close();
    }
    reader = null;
    counters.follow(null);
  }
}
