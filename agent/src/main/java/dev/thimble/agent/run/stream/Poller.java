package dev.thimble.agent.run.stream;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.source.sensor.PolledSource;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Scheduler;
import org.jspecify.annotations.Nullable;

/**
 * Reads a sensor at ticks that are whole periods after the first, on shared threads. Ticks that
 * pass during a slow reading are not made up for; those that pass during a hung one count as
 * skipped.
 *
 * <p>Its task is due again when a reading's patience ends, so another thread notices a hang.
 */
final class Poller implements Intake, Runnable {
  private final PolledSource source;
  private final StreamState state;
  private final StreamCounters counters;
  private final FaultLog faultLog;
  private final Scheduler.Task task;
  private @Nullable EventReader reader;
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
  public void run() {
    EventReader mine = beginReading();
    if (mine == null) {
      return;
    }
    InputException fault = null;
    try {
      mine.next();
    } catch (InputException e) {
      fault = e;
    }
    if (endReading(mine, fault)) {
      try {
        state.offer(mine);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
      awaitNextTick();
    }
  }

  private synchronized @Nullable EventReader beginReading() {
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
