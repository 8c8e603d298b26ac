package dev.thimble.agent.output.forward;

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

  Forwarder(
      String subject,
      Destination destination,
      Backlog backlog,
      DeadLetters deadLetters,
      Clock clock) {
    this.destination = destination;
    this.backlog = backlog;
    this.deadLetters = deadLetters;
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
      long start = System.nanoTime();
      long least = 0;
      long longest = Long.MAX_VALUE;
      try {
        serve();
        return;
      } catch (Destination.HangUp e) {
        // The server is there, and the other windows still get their turn.
      } catch (IOException e) {
        backlog.setFlowing(false);
        if (!isDone()) {
          outageLog.reportCause(explain(e) + "; windows wait in the spool");
        }
        if (lastTry) {
          return;
        }
        boolean unreached =
            e instanceof ConnectException
                || e instanceof NoRouteToHostException
                || e instanceof UnknownHostException;
        longest = unreached ? LONGEST_PAUSE_UNREACHED : longest;
        least = e instanceof Destination.Busy busy ? busy.pauseNanos : 0;
      } finally {
        connected = false;
        destination.abort();
      }
      backlog.rest(
          Math.max(least, Math.min(longest, backoff.nextNanosAfter(System.nanoTime() - start))));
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

  private void serve() throws IOException {
    destination.connect(backlog::wake);
    Diagnostics.debug(destination.address() + ": ready to send");
    connected = true;
    backlog.setFlowing(true);
    while (!isDone()) {
      long idle = Math.min(destination.maintain(), deadLetters.nanosToRetry());
      if (backlog.isEmpty()) {
        outageLog.clear();
      }
      List<Message> batch = backlog.next(suspects > 0 ? 1 : destination.batchLimit(), idle);
      if (batch.isEmpty()) {
        retry(deadLetters.due());
      } else if (breakers.blocks(batch.get(0))) {
        setAside(batch.get(0));
      } else {
        send(batch);
      }
    }
    destination.maintain();
    destination.disconnect();
  }

  private void send(List<Message> batch) throws IOException {
    int count = 1;
    while (count < batch.size() && !breakers.blocks(batch.get(count))) {
      count++;
    }
    // A connection that was lost before is no fault of these windows.
    destination.maintain();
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

  private void retry(@Nullable Message window) throws IOException {
    if (window == null) {
      return;
    }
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
    } else {
      backlog.remove(window);
    }
    suspects = Math.max(0, suspects - 1);
    backoff.reset();
  }

  private boolean isDone() {
    return backlog.isClosed()
        || (backlog.isStopping() && backlog.isEmpty() && deadLetters.nanosToRetry() > 0);
  }

  private String explain(IOException failure) {
    return destination.address() + ": " + IoFaults.reason(failure);
  }
}
