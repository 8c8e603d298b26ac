package dev.thimble.agent.run.stream;

import dev.thimble.agent.run.delivery.Delivery;
import dev.thimble.agent.run.delivery.OutputQueue;
import dev.thimble.agent.store.checkpoint.Checkpoint;
import dev.thimble.agent.store.checkpoint.Checkpoint.Position;
import dev.thimble.agent.store.checkpoint.CheckpointFile;
import dev.thimble.agent.store.checkpoint.SavedWindow;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Scheduler;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Does all that may be slow for a stream, apart from its source: it writes the checkpoint, and
 * hands windows to the outputs.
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
  private final Scheduler.Task task;
  private final CountDownLatch ended = new CountDownLatch(1);
  private final long started = System.nanoTime();
  private final long gap;
  private volatile long takenAt;
  private final List<Delivery> unconfirmed = new ArrayList<>();
  private @Nullable Position last;
  private boolean diskHoldsWindows = true;
  private boolean diskIsCurrent;
  private volatile long busySince = IDLE;

  Checkpointer(
      StreamParts parts,
      StreamState state,
      @Nullable CheckpointFile file,
      long interval,
      List<OutputQueue> queues,
      Scheduler scheduler) {
    this.state = state;
    this.file = file;
    this.interval = interval;
    this.queues = queues;
    canWait = parts.config().source().canWait();
    faultLog = new FaultLog("stream " + parts.config().name());
    task = scheduler.task(this);
    gap = file == null ? 0 : Math.min(LEAST_GAP, interval);
    takenAt = started - gap;
  }

  void start() {
    scheduleCheckpoint();
    state.start(this);
  }

  /** There is work. Never waits. */
  void wake(boolean atOnce) {
    task.runBy(atOnce ? System.nanoTime() : takenAt + gap);
  }

  @Override
  public synchronized void run() {
    boolean goesOn = false;
    try {
      if (ended.getCount() > 0) {
        takenAt = System.nanoTime();
        busySince = takenAt;
        StreamState.Moment moment = state.take(file != null);
        handOver(moment);
        busySince = IDLE;
        goesOn = !moment.isLast();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      if (goesOn) {
        scheduleCheckpoint();
      } else {
        ended.countDown();
      }
    }
  }

  // The first checkpoints come sooner, or a board that keeps losing power would save nothing.
  private void scheduleCheckpoint() {
    if (file != null) {
      task.runBy(takenAt + Math.min(interval, Math.max(FIRST_INTERVAL, takenAt - started)));
    }
  }

  /** Whether one round has taken longer than this, as on a card that hangs. */
  boolean isStuckFor(long nanos) {
    long since = busySince;
    return since != IDLE && System.nanoTime() - since > nanos;
  }

  /** After the stream has ended: waits until the outputs have been offered all its windows. */
  void awaitEnd() throws InterruptedException {
    ended.await();
  }

  /**
   * After the outputs are drained: leaves on disk only what they never took, and says if it could.
   */
  synchronized boolean finish() {
    unconfirmed.removeIf(Delivery::isDone);
    if (last != null) {
      save(last, null, false);
    }
    return diskIsCurrent || unconfirmed.isEmpty();
  }

  private void handOver(StreamState.Moment moment) throws InterruptedException {
    unconfirmed.removeIf(Delivery::isDone);
    int firstNew = unconfirmed.size();
    for (List<Report> results : moment.closed()) {
      unconfirmed.add(new Delivery(results, queues));
    }
    boolean unchanged = !diskHoldsWindows && unconfirmed.isEmpty() && moment.open() == null;
    if (!unchanged) {
      save(moment.position(), moment.open(), !moment.closed().isEmpty());
    }
    last = moment.position();
    for (Delivery delivery : unconfirmed.subList(firstNew, unconfirmed.size())) {
      delivery.send(canWait);
      busySince = System.nanoTime();
    }
  }

  private void save(@Nullable Position position, @Nullable SavedWindow open, boolean publishing) {
    if (file == null) {
      return;
    }
    diskIsCurrent = false;
    try {
      if (position != null) {
        List<Report> closed = new ArrayList<>();
        for (Delivery delivery : unconfirmed) {
          closed.addAll(delivery.results());
        }
        file.save(new Checkpoint(position, closed, open));
        diskIsCurrent = true;
        diskHoldsWindows = !closed.isEmpty() || open != null;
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
