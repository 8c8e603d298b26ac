package dev.thimble.agent.run.stream;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.run.delivery.Delivery;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.store.checkpoint.Checkpoint.Position;
import dev.thimble.agent.store.checkpoint.SavedWindow;
import dev.thimble.agent.store.recording.Recorder;
import dev.thimble.agent.store.snapshot.SpecCodec;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.Scheduler;
import dev.thimble.core.bits.Resumable;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * What a stream's intake and its checkpointer share, under one lock: the open window, the source's
 * bookmark, and the closed windows that are yet to be taken. So a checkpoint always shows one
 * moment.
 */
final class StreamState {
  private static final long BACKLOG_BYTES = 1 << 20;
  private static final long LONGEST_SLEEP = TimeUnit.HOURS.toNanos(1);

  private final StreamParts parts;
  private final LiveSource source;
  private final boolean canWait;
  private final @Nullable Resumable seededBits;
  private final Scheduler.Task timer;
  private final FaultLog overflow;
  private final long[] bookmark = new long[LiveSource.BOOKMARK_WORDS];
  private final Deque<List<Report>> closed = new ArrayDeque<>();
  private @Nullable Checkpointer checkpointer;
  private long closedBytes;
  private @Nullable LiveWindow window;
  private @Nullable String publishedColumn;
  private boolean hasClosedAny;
  private boolean ended;
  private boolean broken;

  StreamState(StreamParts parts, @Nullable Resumable seededBits, Scheduler scheduler) {
    this.parts = parts;
    this.seededBits = seededBits;
    source = parts.config().source();
    canWait = source.canWait();
    timer = scheduler.task(this::closeIfDue);
    overflow = new FaultLog("stream " + parts.config().name());
  }

  /** Takes on what an earlier process left: how far it was, a window that resumes, closed ones. */
  synchronized void restore(
      long[] mark, @Nullable String column, @Nullable SavedWindow open, List<Report> unsent) {
    if (open != null) {
      window = new LiveWindow(parts, open.shape(), open);
    }
    System.arraycopy(mark, 0, bookmark, 0, bookmark.length);
    publishedColumn = column;
    if (!unsent.isEmpty()) {
      closed.add(unsent);
    }
  }

  /** From now on windows end on time, and {@code taker} is told of each. */
  synchronized void start(Checkpointer taker) {
    checkpointer = taker;
    if (!closed.isEmpty()) {
      taker.wake(true);
    }
    closeIfDue();
  }

  /** The column whose values the stream has published, or null if it has published none. */
  synchronized @Nullable String publishedColumn() {
    return publishedColumn;
  }

  /** Readies a window for such events. If they differ from the last, that window ends here. */
  synchronized void expect(EventShape shape) {
    LiveWindow earlier = window;
    if (ended || (earlier != null && earlier.admits(shape))) {
      return;
    }
    parts.config().requireFit(shape);
    if (earlier != null && !earlier.isEmpty()) {
      close(earlier);
    }
    window = new LiveWindow(parts, shape, null);
    if (earlier != null) {
      window.follow(earlier);
    }
    closeIfDue();
  }

  /**
   * Offers the reader's record and all that came with it, under one lock. Says whether the stream
   * still takes any. Allocates only for a new key.
   */
  synchronized boolean offer(EventReader reader) throws InterruptedException {
    while (closedBytes > BACKLOG_BYTES && canWait && !ended) {
      wait();
    }
    LiveWindow open = window;
    if (ended || open == null) {
      return false;
    }
    parts.counters().noteArrival();
    do {
      for (broken = true; !open.offer(reader); broken = true) {
        close(open);
      }
      broken = false;
      source.bookmark(bookmark);
      if (open.isFull()) {
        close(open);
      }
    } while (closedBytes <= BACKLOG_BYTES && reader.hasReady() && reader.next());
    return true;
  }

  /** Closes the last window; one in which nothing happened only if the stream has had no other. */
  synchronized void end() {
    if (ended) {
      return;
    }
    ended = true;
    notifyAll();
    if (checkpointer != null) {
      checkpointer.wake(true);
    }
    if (window != null && !broken && !(window.isEmpty() && hasClosedAny)) {
      close(window);
    }
    window = null;
    Recorder recorder = parts.recorder();
    if (recorder != null) {
      recorder.close();
    }
  }

  /**
   * One moment of the stream.
   *
   * @param closed the results of each window that closed since the last
   * @param position how far it is; null if that was not asked for, or a failed draw broke its
   *     window
   * @param open its open window, if there is a position and something has happened in it
   * @param isLast whether the stream has ended
   */
  record Moment(
      List<List<Report>> closed,
      @Nullable Position position,
      @Nullable SavedWindow open,
      boolean isLast) {}

  synchronized Moment take(boolean withState) {
    closeIfDue();
    List<List<Report>> taken = List.copyOf(closed);
    closed.clear();
    closedBytes = 0;
    notifyAll();
    if (!withState || broken) {
      return new Moment(taken, null, null, ended);
    }
    Position position =
        new Position(
            parts.config().sourceName(),
            bookmark.clone(),
            parts.entropy().seedTag(),
            seededBits == null ? new byte[0] : SpecCodec.save(seededBits),
            publishedColumn);
    SavedWindow open = window == null || window.isEmpty() ? null : window.save();
    return new Moment(taken, position, open, ended);
  }

  private synchronized void closeIfDue() {
    LiveWindow open = window;
    if (open == null || broken) {
      return;
    }
    if (open.nanosLeft() <= 0) {
      close(open);
    }
    timer.runAt(System.nanoTime() + Math.min(open.nanosLeft(), LONGEST_SLEEP));
  }

  private void close(LiveWindow open) {
    publishedColumn = open.hasEvents() ? open.column() : publishedColumn;
    broken = true;
    List<Report> results = open.close();
    broken = false;
    hasClosedAny = true;
    closed.add(results);
    closedBytes += Delivery.bytesOf(results);
    // A device cannot wait for a checkpointer that is stuck on a slow card.
    while (closedBytes > 4 * BACKLOG_BYTES && closed.size() > 2) {
      List<Report> oldest = closed.remove();
      closedBytes -= Delivery.bytesOf(oldest);
      for (Report lost : oldest) {
        parts.counters().addLosses(0, lost.summary().tally().seen());
      }
      overflow.report("windows close faster than they can be saved; their events count as dropped");
    }
    if (checkpointer != null) {
      checkpointer.wake(
          closedBytes > BACKLOG_BYTES || results.get(0).summary().label().alarm() != null);
    }
  }
}
