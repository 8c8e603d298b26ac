package dev.thimble.agent.run;

import dev.thimble.agent.store.checkpoint.Checkpoint;
import dev.thimble.agent.store.checkpoint.CheckpointFile;
import dev.thimble.agent.summary.Report;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.InputException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A stream's second thread, which does all that may be slow: it ends windows on time, writes the
 * checkpoint, and hands windows to the outputs.
 *
 * <p>A window is in the checkpoint as closed before any output sees it. So after a crash it cannot
 * resume, or differ from what was published, and at worst it is published twice under one id.
 */
final class Checkpointer implements Runnable {
  // Short windows share a write, to spare the card.
  private static final long LEAST_GAP = TimeUnit.MILLISECONDS.toNanos(250);
  private static final long FIRST_INTERVAL = TimeUnit.SECONDS.toNanos(1);
  private static final long IDLE = Long.MIN_VALUE;

  private final StreamState state;
  private final @Nullable CheckpointFile file;
  private final long interval;
  private final List<OutputQueue> queues;
  private final boolean canWait;
  private final FaultLog faultLog;
  private final Thread thread;
  private final List<Delivery> unconfirmed = new ArrayList<>();
  private @Nullable Checkpoint last;
  private boolean diskHoldsWindows = true;
  private boolean diskIsCurrent;
  private volatile long busySince = IDLE;

  Checkpointer(
      StreamParts parts,
      StreamState state,
      @Nullable CheckpointFile file,
      long interval,
      List<OutputQueue> queues) {
    this.state = state;
    this.file = file;
    this.interval = file == null ? Long.MAX_VALUE : interval;
    this.queues = queues;
    canWait = parts.config().source().canWait();
    faultLog = new FaultLog("stream " + parts.config().name());
    thread = parts.run().shutdown().newThread(this, "checkpointer " + parts.config().name());
  }

  void start() {
    thread.start();
  }

  @Override
  public void run() {
    long gap = file == null ? 0 : Math.min(LEAST_GAP, interval);
    try {
      long started = System.nanoTime();
      long takenAt = started - gap;
      for (boolean isLast = false; !isLast; ) {
        long since = System.nanoTime() - takenAt;
        // The first checkpoints come sooner, or a board that keeps losing power would save nothing.
        long due =
            file == null
                ? interval
                : Math.min(interval, Math.max(FIRST_INTERVAL, takenAt - started));
        state.awaitWork(gap - since, due - since);
        takenAt = System.nanoTime();
        busySince = takenAt;
        StreamState.Moment moment = state.take(file != null);
        handOver(moment.checkpoint());
        busySince = IDLE;
        isLast = moment.isLast();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Whether one round has taken longer than this, as on a card that hangs. */
  boolean isStuckFor(long nanos) {
    long since = busySince;
    return since != IDLE && System.nanoTime() - since > nanos;
  }

  /** After the stream has ended: waits until the outputs have been offered all its windows. */
  void awaitEnd() throws InterruptedException {
    thread.join();
  }

  /**
   * After the outputs are drained: leaves on disk only what they never took, and says if it could.
   */
  boolean finish() {
    unconfirmed.removeIf(Delivery::isDone);
    if (last != null) {
      save(last, false);
    }
    return diskIsCurrent || unconfirmed.isEmpty();
  }

  private void handOver(Checkpoint moment) throws InterruptedException {
    unconfirmed.removeIf(Delivery::isDone);
    int firstNew = unconfirmed.size();
    for (Report report : moment.closed()) {
      unconfirmed.add(new Delivery(report, queues));
    }
    boolean unchanged = !diskHoldsWindows && unconfirmed.isEmpty() && moment.open() == null;
    if (!unchanged) {
      save(moment, !moment.closed().isEmpty());
    }
    last = moment.position() == null ? null : new Checkpoint(moment.position(), List.of(), null);
    for (Delivery delivery : unconfirmed.subList(firstNew, unconfirmed.size())) {
      delivery.send(canWait);
      busySince = System.nanoTime();
    }
  }

  private void save(Checkpoint moment, boolean publishing) {
    if (file == null) {
      return;
    }
    diskIsCurrent = false;
    try {
      if (moment.position() != null) {
        List<Report> closed = new ArrayList<>();
        for (Delivery delivery : unconfirmed) {
          closed.add(delivery.report());
        }
        file.save(new Checkpoint(moment.position(), closed, moment.open()));
        diskIsCurrent = true;
        diskHoldsWindows = !closed.isEmpty() || moment.open() != null;
        faultLog.clear();
      }
    } catch (InputException e) {
      diskHoldsWindows = true;
      faultLog.report(e.getMessage() + "; going on without checkpoints");
    }
    try {
      if (publishing && !diskIsCurrent) {
        file.markStale();
      }
    } catch (InputException e) {
      faultLog.report(String.valueOf(e.getMessage()));
    }
  }
}
