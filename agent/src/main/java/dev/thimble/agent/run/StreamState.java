package dev.thimble.agent.run;

import dev.thimble.agent.entropy.EntropyException;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.store.SpecCodec;
import dev.thimble.agent.store.checkpoint.Checkpoint;
import dev.thimble.agent.store.checkpoint.Checkpoint.Position;
import dev.thimble.agent.store.checkpoint.SavedWindow;
import dev.thimble.agent.store.recording.Recorder;
import dev.thimble.agent.summary.Report;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.InputException;
import dev.thimble.core.bits.Resumable;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * What a stream's two threads share, under one lock: the open window, the source's bookmark, and
 * the closed windows that the checkpointer has yet to take. So a checkpoint always shows one
 * moment.
 */
final class StreamState {
  private static final long BACKLOG_BYTES = 1 << 20;

  private final StreamParts parts;
  private final LiveSource source;
  private final @Nullable Resumable seededBits;
  private final FaultLog misfits;
  private final FaultLog overflow;
  private final long[] bookmark = new long[LiveSource.BOOKMARK_WORDS];
  private final Deque<Report> closed = new ArrayDeque<>();
  private long closedBytes;
  private @Nullable LiveWindow window;
  private boolean hasClosedAny;
  private boolean ended;
  private boolean broken;

  StreamState(StreamParts parts, @Nullable Resumable seededBits) {
    this.parts = parts;
    this.seededBits = seededBits;
    source = parts.config().source();
    misfits = new FaultLog("stream " + parts.config().name());
    overflow = new FaultLog("stream " + parts.config().name());
  }

  /** Takes on what an earlier process left: its bookmark, a window that resumes, closed ones. */
  synchronized void restore(long[] mark, @Nullable SavedWindow open, List<Report> unsent) {
    System.arraycopy(mark, 0, bookmark, 0, bookmark.length);
    closed.addAll(unsent);
    if (open != null) {
      window = new LiveWindow(parts, open.shape(), open);
    }
  }

  /** Readies a window for such events. If they differ from the last, that window ends here. */
  synchronized void expect(EventShape shape) {
    LiveWindow earlier = window;
    if (ended || (earlier != null && earlier.fits(shape))) {
      return;
    }
    parts.config().spec().subject(shape);
    if (earlier != null && !earlier.isEmpty()) {
      close(earlier);
    }
    window = new LiveWindow(parts, shape, null);
    if (earlier != null) {
      window.follow(earlier);
    }
    notifyAll();
  }

  /** Offers an event, and says whether the stream still takes any. Never allocates. */
  synchronized boolean offer(Event event, boolean zoned) throws InterruptedException {
    while (closedBytes > BACKLOG_BYTES && source.canWait() && !ended) {
      wait();
    }
    LiveWindow open = window;
    if (ended || open == null) {
      return false;
    }
    if (open.nanosLeft() <= 0) {
      close(open);
    }
    try {
      broken = true;
      open.offer(event, zoned);
    } catch (EntropyException e) {
      throw e;
    } catch (InputException e) {
      parts.counters().addLosses(1, 0);
      misfits.report(e.getMessage() + "; such events count as skipped");
    }
    broken = false;
    source.bookmark(bookmark);
    if (open.isFull()) {
      close(open);
    }
    return true;
  }

  /** Closes the last window; one in which nothing happened only if the stream has had no other. */
  synchronized void end() {
    if (ended) {
      return;
    }
    ended = true;
    notifyAll();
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
   * Closes windows on time, and returns when some are closed and {@code soonest} nanoseconds have
   * passed, when {@code latest} have, or when the stream cannot wait.
   */
  synchronized void awaitWork(long soonest, long latest) throws InterruptedException {
    long start = System.nanoTime();
    while (!ended && closedBytes <= BACKLOG_BYTES) {
      long left = window == null || broken ? Long.MAX_VALUE : window.nanosLeft();
      if (window != null && left <= 0) {
        close(window);
        continue;
      }
      long wanted = (closed.isEmpty() ? latest : soonest) - (System.nanoTime() - start);
      if (wanted <= 0) {
        return;
      }
      TimeUnit.NANOSECONDS.timedWait(this, Math.min(wanted, left));
    }
  }

  /**
   * One moment of the stream.
   *
   * @param checkpoint the windows closed since the last, and if asked for, the rest of its state
   * @param isLast whether the stream has ended
   */
  record Moment(Checkpoint checkpoint, boolean isLast) {}

  /** A window that a failed draw broke is never saved: a moment without a position says so. */
  synchronized Moment take(boolean withState) {
    List<Report> taken = List.copyOf(closed);
    closed.clear();
    closedBytes = 0;
    notifyAll();
    if (!withState || broken) {
      return new Moment(new Checkpoint(null, taken, null), ended);
    }
    Position position =
        new Position(
            parts.config().sourceName(),
            bookmark.clone(),
            parts.entropy().seedTag(),
            seededBits == null ? new byte[0] : SpecCodec.save(seededBits));
    SavedWindow open = window == null || window.isEmpty() ? null : window.save();
    return new Moment(new Checkpoint(position, taken, open), ended);
  }

  private void close(LiveWindow open) {
    broken = true;
    Report report = open.close();
    broken = false;
    hasClosedAny = true;
    closed.add(report);
    closedBytes += report.heapBytes();
    // A device cannot wait for a checkpointer that is stuck on a slow card.
    while (closedBytes > 4 * BACKLOG_BYTES && closed.size() > 2) {
      Report oldest = closed.remove();
      closedBytes -= oldest.heapBytes();
      Tally lost = oldest.summary().tally();
      parts.counters().addLosses(0, lost.seen());
      overflow.report("windows close faster than they can be saved; their events count as dropped");
    }
    notifyAll();
  }
}
