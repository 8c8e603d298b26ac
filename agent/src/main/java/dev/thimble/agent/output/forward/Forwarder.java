package dev.thimble.agent.output.forward;

import dev.thimble.agent.output.budget.Rationer;
import dev.thimble.agent.store.spool.Message;
import dev.thimble.agent.support.Backoff;
import dev.thimble.agent.support.Clock;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.IoFaults;
import java.io.IOException;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.UnknownHostException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The thread that keeps a connection up and carries the backlog over it. */
final class Forwarder implements Runnable, Thread.UncaughtExceptionHandler, Destination.Outcomes {
  private static final long FIRST_PAUSE_MILLIS = 100;
  private static final long LONGEST_PAUSE_MILLIS = 60_000;
  // A try that reaches nobody costs next to nothing, so a server that returns is soon found.
  private static final long LONGEST_PAUSE_UNREACHED = TimeUnit.SECONDS.toNanos(2);
  private static final long FINISH_MILLIS = 5_000;

  private final Destination destination;
  private final Backlog backlog;
  private final DeadLetters deadLetters;
  private final @Nullable Rationer rationer;
  private final Clock clock;
  private final CircuitBreakers breakers;
  private final Backoff backoff = new Backoff(FIRST_PAUSE_MILLIS, LONGEST_PAUSE_MILLIS);
  private final FaultLog outageLog;
  private final FaultLog refusalLog;
  private final Thread thread;
  private final AtomicLong rejected = new AtomicLong();
  private volatile boolean connected;
  private volatile @Nullable Throwable crash;
  // After a hang-up, so many windows go one at a time, to find the one at fault.
  private int suspects;
  private boolean retrying;
  private long connectedAt;
  private long retryAt;
  private boolean failing;
  private long failingSince;

  Forwarder(
      String subject,
      Destination destination,
      Backlog backlog,
      DeadLetters deadLetters,
      @Nullable Rationer rationer,
      Clock clock) {
    this.destination = destination;
    this.backlog = backlog;
    this.deadLetters = deadLetters;
    this.rationer = rationer;
    this.clock = clock;
    retryAt = clock.monotonic();
    breakers = new CircuitBreakers(clock);
    outageLog = new FaultLog(subject);
    refusalLog = new FaultLog(subject);
    thread = new Thread(this, subject + " forwarder");
  }

  void start() {
    thread.setDaemon(true);
    thread.setUncaughtExceptionHandler(this);
    thread.start();
  }

  /** Sends what it can within seconds. A server that is down gets one more try. */
  void finish() {
    backlog.stop();
    try {
      if (connected || !isDone()) {
        thread.join(FINISH_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    backlog.close();
    destination.abort();
  }

  /** Ends the run, from the output's thread, if this one has died. */
  void requireRunning() {
    Throwable cause = crash;
    if (cause instanceof Error error) {
      throw error;
    }
    if (cause != null) {
      throw new IllegalStateException(cause);
    }
  }

  FaultLog.Health health() {
    return outageLog
        .health()
        .or(new FaultLog.Health(deadLetters.windows() > 0, refusalLog.health().lastError()));
  }

  long rejectedWindows() {
    return rejected.get();
  }

  @Override
  public void uncaughtException(Thread dead, Throwable cause) {
    crash = cause;
  }

  @Override
  public void run() {
    while (!isDone()) {
      boolean lastTry = backlog.isStopping();
      long pause = step();
      if (pause > 0 && lastTry) {
        break;
      }
      if (pause > 0) {
        backlog.rest(pause);
      }
    }
    leave();
  }

  /** Connects or sends once, and gives the nanoseconds until there may be more to do. */
  long step() {
    long start = clock.monotonic();
    long spentBefore = destination.sentBytes();
    try {
      return connected ? carry() : connect();
    } catch (Destination.HangUp e) {
      // The server is there, and the other windows still get their turn.
      hangUp(e, start, spentBefore);
      return 0;
    } catch (IOException e) {
      backlog.setConnected(false);
      if (!isDone()) {
        outageLog.reportCause(explain(e) + "; windows wait in the spool");
      }
      return hangUp(e, start, spentBefore);
    }
  }

  /** Ends the connection in good order. */
  void leave() {
    try {
      if (connected) {
        destination.maintain();
        destination.disconnect();
      }
    } catch (IOException e) {
      Diagnostics.debug(explain(e) + " while leaving");
    } finally {
      connected = false;
      destination.abort();
    }
  }

  @Override
  public void delivered(Message window) {
    breakers.delivered(window);
    outageLog.clear();
    forget(window);
  }

  @Override
  public void rejected(Message window, String reason) {
    rejected.incrementAndGet();
    refusalLog.report(
        destination.address()
            + ": it refused a window of "
            + window.series()
            + ", which is dropped: "
            + reason);
    forget(window);
  }

  private long connect() throws IOException {
    boolean alarm = rationer != null && rationer.takeNewAlarm();
    long pause = retryAt - clock.monotonic();
    if (pause > 0 && !alarm && !backlog.isStopping()) {
      return pause;
    }
    if (rationer != null && !rationer.payForConnection()) {
      backlog.setConnected(false);
      return rationer.nanosToWait();
    }
    connectedAt = clock.monotonic();
    destination.connect(backlog::wake, bytes -> rationer == null || rationer.payForExtra(bytes));
    Diagnostics.debug(destination.address() + ": ready to send");
    connected = true;
    backlog.setConnected(true);
    return 0;
  }

  private long carry() throws IOException {
    long idle = Math.min(destination.maintain(), deadLetters.nanosToRetry());
    int most = suspects > 0 ? 1 : destination.batchLimit();
    List<Message> batch = rationer == null ? backlog.next(most) : nextRationed(rationer, most);
    if (!batch.isEmpty()) {
      if (breakers.blocks(batch.get(0))) {
        setAside(batch.get(0));
      } else {
        send(batch);
      }
      return 0;
    }
    if (isEmpty()) {
      outageLog.clear();
    }
    // A connection that has lasted longer than the outage before it has ended that outage.
    failing &= clock.monotonic() - connectedAt < connectedAt - failingSince;
    Message refused = deadLetters.due();
    if (refused != null && (rationer == null || rationer.payFor(refused))) {
      retry(refused);
      return 0;
    }
    return rationer == null
        ? idle
        : Math.min(refused == null ? idle : Long.MAX_VALUE, rationer.nanosToWait());
  }

  // The backlog then holds only what a run without a budget left.
  private List<Message> nextRationed(Rationer budget, int most) {
    budget.takeNewAlarm();
    List<Message> batch = budget.next(most);
    List<Message> old = batch.isEmpty() ? backlog.next(1) : List.of();
    return !old.isEmpty() && budget.payFor(old.get(0)) ? old : batch;
  }

  // Returns the pause before the next try.
  private long hangUp(IOException cause, long start, long spentBefore) {
    long now = clock.monotonic();
    connected = false;
    destination.abort();
    long pause = backoff.nextNanosAfter(now - connectedAt);
    if (cause instanceof ConnectException
        || cause instanceof NoRouteToHostException
        || cause instanceof UnknownHostException) {
      pause = Math.min(pause, LONGEST_PAUSE_UNREACHED);
    } else if (cause instanceof Destination.Busy busy) {
      pause = Math.max(pause, busy.pauseNanos);
    }
    failingSince = failing ? failingSince : start;
    failing = true;
    if (rationer != null) {
      long cost = destination.sentBytes() - spentBefore;
      pause = Math.max(pause, Math.min(rationer.nanosToRest(cost), now - failingSince));
    }
    retryAt = now + pause;
    return pause;
  }

  private void send(List<Message> batch) throws IOException {
    int count = 1;
    while (count < batch.size() && !breakers.blocks(batch.get(count))) {
      count++;
    }
    try {
      destination.send(batch.subList(0, count), this);
    } catch (Destination.HangUp e) {
      suspects = Math.max(suspects, count);
      if (count == 1 && !backlog.isClosed() && breakers.hungUpOn(batch.get(0))) {
        refusalLog.report(
            explain(e)
                + "; such windows of "
                + batch.get(0).series()
                + " are set aside, and tried again later");
        setAside(batch.get(0));
      }
      throw e;
    }
  }

  private void retry(Message window) throws IOException {
    retrying = true;
    try {
      destination.send(List.of(window), this);
    } catch (Destination.HangUp e) {
      deadLetters.postpone(window);
      throw e;
    } finally {
      retrying = false;
    }
  }

  private void setAside(Message window) {
    deadLetters.add(window);
    forget(window);
  }

  private void forget(Message window) {
    if (retrying) {
      deadLetters.remove(window);
    } else if (rationer == null || !rationer.remove(window)) {
      backlog.remove(window);
    }
    suspects = Math.max(0, suspects - 1);
    backoff.reset();
    failing = false;
  }

  private boolean isDone() {
    return backlog.isClosed()
        || (backlog.isStopping() && isEmpty() && deadLetters.nanosToRetry() > 0);
  }

  private boolean isEmpty() {
    return backlog.isEmpty() && (rationer == null || rationer.counts().windows() == 0);
  }

  private String explain(IOException failure) {
    return destination.address() + ": " + IoFaults.reason(failure);
  }
}
