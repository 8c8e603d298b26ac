package dev.thimble.agent.run.stream;

import dev.thimble.agent.entropy.EntropyException;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.run.lifecycle.Shutdown;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.support.Backoff;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Scheduler;
import dev.thimble.agent.support.UsageException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The thread of a source that blocks: opens it, offers its events, and opens it again when it
 * fails.
 */
final class SourceLoop implements Intake, Runnable {
  private static final int SILENCE_SECONDS = 10;

  private final Backoff backoff = new Backoff(250, 10_000);
  private final StreamParts parts;
  private final StreamState state;
  private final LiveSource source;
  private final FaultLog faultLog;
  private final Thread thread;
  private @Nullable EventReader current;
  private final Scheduler.Task silence;
  private boolean stopping;
  private boolean opening;
  private boolean noReadingLogged;

  SourceLoop(StreamParts parts, StreamState state, Scheduler scheduler) {
    silence = scheduler.task(this::warnOfNoReading);
    this.parts = parts;
    this.state = state;
    source = parts.config().source();
    faultLog = new FaultLog("stream " + parts.config().name());
    thread = parts.run().shutdown().newThread(this, "source " + parts.config().name());
  }

  @Override
  public void start() {
    thread.start();
  }

  @Override
  public synchronized void stop() {
    stopping = true;
    notifyAll();
    EventReader reader = current;
    if (reader != null) {
      parts.run().shutdown().newThread(() -> close(reader), "closing").start();
    }
  }

  @Override
  public void awaitStop(long deadline) throws InterruptedException {
    if (isReading()) {
      TimeUnit.NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
    }
  }

  @Override
  public FaultLog.Health health() {
    return faultLog.health();
  }

  @Override
  public void run() {
    try {
      while (true) {
        long opened = System.nanoTime();
        RuntimeException fault = readOnce();
        if (source.isFinite()) {
          finish(fault);
          return;
        }
        if (isStopping()) {
          return;
        }
        parts.counters().countFailure();
        parts.counters().addLosses(1, 0);
        faultLog.reportCause(
            (fault == null ? "its source ended" : fault.getMessage()) + "; trying again");
        if (!rest(backoff.nextNanosAfter(System.nanoTime() - opened))) {
          return;
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private @Nullable RuntimeException readOnce() throws InterruptedException {
    try {
      String column = state.publishedColumn();
      if (column != null) {
        source.preferColumn(column);
      }
      EventReader reader = open();
      try {
        if (setReader(reader)) {
          readAll(reader);
        }
      } finally {
        close(reader);
        setReader(null);
      }
      return null;
    } catch (EntropyException e) {
      throw e;
    } catch (InputException | UsageException e) {
      return e;
    }
  }

  // Opening text waits for its first reading, so a device that gives none would go unnoticed.
  private EventReader open() {
    setOpening(true);
    if (!source.canWait() && source.shape() == null) {
      silence.runAt(System.nanoTime() + TimeUnit.SECONDS.toNanos(SILENCE_SECONDS));
    }
    try {
      return source.open();
    } finally {
      setOpening(false);
    }
  }

  private synchronized void setOpening(boolean begins) {
    opening = begins;
  }

  private synchronized void warnOfNoReading() {
    if (opening && !noReadingLogged && !stopping) {
      noReadingLogged = true;
      String heard = source.heard();
      Diagnostics.warn(
          "stream "
              + parts.config().name()
              + ": no reading yet, after "
              + SILENCE_SECONDS
              + " s"
              + (heard == null ? "" : "; " + heard));
    }
  }

  private synchronized void endSilence() {
    if (noReadingLogged) {
      noReadingLogged = false;
      Diagnostics.info("stream " + parts.config().name() + ": a reading came");
    }
  }

  private void readAll(EventReader reader) throws InterruptedException {
    EventReader settled = new SettledReader(reader, source, parts.run().clock());
    state.expect(settled.shape());
    boolean worked = false;
    boolean skipShown = false;
    while (settled.next() && state.offer(settled)) {
      if (!worked) {
        faultLog.clear();
        endSilence();
        worked = true;
      }
      skipShown = skipShown || showFirstSkipped(reader);
    }
    if (!skipShown) {
      showFirstSkipped(reader);
    }
  }

  // Sensors tell of their own failures.
  private boolean showFirstSkipped(EventReader reader) {
    if (source.shape() != null) {
      return true;
    }
    String first = reader.skipped() == 0 ? null : reader.firstSkipped();
    if (first != null) {
      Diagnostics.warn("skipping records with no usable value; the first: " + first);
    }
    return first != null;
  }

  private void finish(@Nullable RuntimeException fault) {
    Shutdown shutdown = parts.run().shutdown();
    if (fault != null && !isStopping()) {
      shutdown.streamFailed(fault);
    }
    state.end();
    shutdown.streamEnded();
  }

  private void close(EventReader reader) {
    try {
      reader.close();
    } catch (InputException e) {
      faultLog.report(String.valueOf(e.getMessage()));
    }
  }

  private synchronized boolean setReader(@Nullable EventReader reader) {
    current = reader;
    parts.counters().follow(reader);
    parts.counters().setUp(reader != null);
    return !stopping;
  }

  private synchronized boolean isReading() {
    return current != null;
  }

  private synchronized boolean isStopping() {
    return stopping;
  }

  private synchronized boolean rest(long nanos) throws InterruptedException {
    long end = System.nanoTime() + nanos;
    while (!stopping && end - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, end - System.nanoTime());
    }
    return !stopping;
  }
}
