package dev.thimble.agent.run.stream;

import dev.thimble.agent.run.delivery.Delivery;
import dev.thimble.agent.run.delivery.OutputQueue;
import dev.thimble.agent.store.checkpoint.Checkpoint.Position;
import dev.thimble.agent.summary.report.Report;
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
  private final @Nullable StreamFiles files;
  private final long interval;
  private final List<OutputQueue> queues;
  private final boolean canWait;
  private final Scheduler.Task task;
  private final CountDownLatch ended = new CountDownLatch(1);
  private final long started = System.nanoTime();
  private final long gap;
  private volatile long takenAt;
  private final List<Delivery> unconfirmed = new ArrayList<>();
  private @Nullable Position last;

  private volatile long busySince = IDLE;

  Checkpointer(
      StreamParts parts,
      StreamState state,
      @Nullable StreamFiles files,
      long interval,
      List<OutputQueue> queues,
      Scheduler scheduler) {
    this.state = state;
    this.files = files;
    this.interval = interval;
    this.queues = queues;
    canWait = parts.config().source().canWait();
    task = scheduler.task(this);
    gap = files == null ? 0 : Math.min(LEAST_GAP, interval);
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
        StreamState.Moment moment = state.take(files != null);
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
    if (files != null) {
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
    return files != null && files.finish(last, unconfirmed);
  }

  private void handOver(StreamState.Moment moment) throws InterruptedException {
    unconfirmed.removeIf(Delivery::isDone);
    if (files != null) {
      files.moveToOverflow(unconfirmed);
    }
    int firstNew = unconfirmed.size();
    for (List<Report> results : moment.closed()) {
      unconfirmed.add(new Delivery(results, queues));
    }
    if (files != null
        && (files.holdsWindows() || !unconfirmed.isEmpty() || moment.open() != null)) {
      files.save(moment.position(), unconfirmed, moment.open(), !moment.closed().isEmpty());
    }
    last = moment.position();
    for (Delivery delivery : unconfirmed.subList(firstNew, unconfirmed.size())) {
      delivery.send(canWait);
      busySince = System.nanoTime();
    }
  }
}
