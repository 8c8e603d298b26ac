package dev.thimble.agent.run.delivery;

import dev.thimble.agent.config.OutputConfig;
import dev.thimble.agent.output.Output;
import dev.thimble.agent.output.Status.OutputCounts;
import dev.thimble.agent.run.lifecycle.Shutdown;
import dev.thimble.agent.support.Backoff;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.InputException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * An output's thread and its bounded buffer. When the buffer is full the oldest window goes, and is
 * counted. A source that loses nothing by waiting waits first, while the output makes progress.
 */
public final class OutputQueue implements Runnable {
  private static final long STALL_NANOS = TimeUnit.SECONDS.toNanos(5);

  private static final long BATCH_BYTES = 128 << 10;

  private final Backoff backoff = new Backoff(100, 2000);
  private final OutputConfig config;
  private final Output output;
  private final Shutdown shutdown;
  private final FaultLog failure;
  private final FaultLog overflow;
  private final Deque<Delivery> queue = new ArrayDeque<>();
  private long queuedBytes;
  private long queuedResults;
  private int inFlight;
  private long taken;
  private long dropped;
  private long progressAt;
  private @Nullable String fault;
  private int failuresSinceDraining;
  private boolean draining;
  private boolean failedForGood;
  private boolean closed;

  public OutputQueue(OutputConfig config, Output output, Shutdown shutdown) {
    this.config = config;
    this.output = output;
    this.shutdown = shutdown;
    failure = new FaultLog("output " + config.name());
    overflow = new FaultLog("output " + config.name());
  }

  public void start() {
    shutdown.newThread(this, "output " + config.name()).start();
  }

  boolean takes(String stream) {
    return config.takes(stream);
  }

  synchronized void offer(Delivery delivery, boolean canWait) throws InterruptedException {
    while (canWait && wouldOverflow(delivery.bytes()) && fault == null && nanosUntilStalled() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, nanosUntilStalled());
    }
    while (wouldOverflow(delivery.bytes())) {
      Delivery oldest = queue.remove();
      queuedBytes -= oldest.bytes();
      oldest.release();
      queuedResults -= oldest.results().size();
      dropped += oldest.results().size();
      overflow.report("its buffer is full, so its oldest windows are dropped");
    }
    if (queue.isEmpty() && inFlight == 0) {
      progressAt = System.nanoTime();
    }
    queue.add(delivery);
    queuedResults += delivery.results().size();
    queuedBytes += delivery.bytes();
    notifyAll();
  }

  @Override
  public void run() {
    try {
      for (List<Delivery> batch = nextBatch(); !batch.isEmpty(); batch = nextBatch()) {
        for (backoff.reset(); !publish(batch); ) {
          if (!rest(backoff.nextNanos())) {
            return;
          }
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Gives a failing output two more tries, and waits for a working one while it makes progress. */
  public synchronized void drain() throws InterruptedException {
    draining = true;
    progressAt = fault == null ? progressAt : System.nanoTime();
    notifyAll();
    while (queuedResults + inFlight > 0
        && !failedForGood
        && failuresSinceDraining < 2
        && nanosUntilStalled() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, nanosUntilStalled());
    }
    closed = true;
    notifyAll();
  }

  /** Closes the output, and makes what it never got the run's fault. */
  public void close(boolean checkpointed) {
    try {
      output.close();
    } catch (InputException e) {
      shutdown.noteFault(e);
    }
    String loss = describeLoss(checkpointed);
    if (loss != null) {
      shutdown.noteFault(new InputException("output " + config.name() + ": " + loss));
    }
  }

  public synchronized OutputCounts counts() {
    return new OutputCounts(
        config.name(),
        taken,
        dropped + output.droppedWindows(),
        queuedResults + inFlight + output.spooledWindows(),
        output.spooledBytes(),
        output.randomBits(),
        output.summarizedWindows(),
        output.setAsideWindows(),
        output.sentBytes(),
        output.budget(),
        health());
  }

  private FaultLog.Health health() {
    boolean stuck = fault == null && inFlight > 0 && nanosUntilStalled() < 0;
    return stuck ? new FaultLog.Health(true, "it is stuck") : failure.health().or(output.health());
  }

  private synchronized @Nullable String describeLoss(boolean checkpointed) {
    long left = queuedResults + inFlight;
    if (left == 0) {
      return dropped == 0
          ? null
          : "its buffer had no room for " + Formatting.counted(dropped, "window");
    }
    long lost = dropped + (checkpointed ? 0 : left);
    return (fault == null ? "it is stuck" : fault)
        + (checkpointed
            ? "; kept " + Formatting.counted(left, "window") + " for the next start"
            : "")
        + (lost > 0 ? "; lost " + Formatting.counted(lost, "window") : "");
  }

  private boolean wouldOverflow(long moreBytes) {
    return !queue.isEmpty() && queuedBytes + moreBytes > config.bufferBytes();
  }

  private long nanosUntilStalled() {
    return STALL_NANOS - (System.nanoTime() - progressAt);
  }

  private synchronized List<Delivery> nextBatch() throws InterruptedException {
    while (queue.isEmpty() && !closed) {
      wait();
    }
    List<Delivery> batch = new ArrayList<>();
    for (long bytes = 0; !closed && !queue.isEmpty() && bytes < BATCH_BYTES; ) {
      Delivery next = queue.remove();
      bytes += next.bytes();
      queuedBytes -= next.bytes();
      queuedResults -= next.results().size();
      inFlight += next.results().size();
      batch.add(next);
    }
    notifyAll();
    return batch;
  }

  private boolean publish(List<Delivery> batch) {
    try {
      output.publish(Delivery.resultsOf(batch));
    } catch (InputException e) {
      noteFailure(e);
      return false;
    }
    noteSuccess(batch);
    return true;
  }

  private synchronized void noteSuccess(List<Delivery> batch) {
    for (Delivery delivery : batch) {
      delivery.release();
    }
    Diagnostics.debug(
        "output " + config.name() + ": took " + Formatting.counted(inFlight, "window"));
    taken += inFlight;
    inFlight = 0;
    fault = null;
    progressAt = System.nanoTime();
    failure.clear();
    if (queue.isEmpty()) {
      overflow.clear();
    }
    notifyAll();
  }

  private synchronized void noteFailure(InputException cause) {
    fault = cause.getMessage();
    failuresSinceDraining += draining ? 1 : 0;
    failedForGood = cause instanceof Output.Gone;
    if (failedForGood) {
      shutdown.outputGone();
    }
    failure.reportCause(fault + (failedForGood ? "" : "; trying again"));
    notifyAll();
  }

  private synchronized boolean rest(long nanos) throws InterruptedException {
    long end = System.nanoTime() + nanos;
    while (!draining && !failedForGood && end - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, end - System.nanoTime());
    }
    return !failedForGood && !closed && failuresSinceDraining < 2;
  }
}
