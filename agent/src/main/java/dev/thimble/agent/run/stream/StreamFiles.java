package dev.thimble.agent.run.stream;

import dev.thimble.agent.entropy.OsBits;
import dev.thimble.agent.run.delivery.Delivery;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.store.checkpoint.Checkpoint;
import dev.thimble.agent.store.checkpoint.Checkpoint.Position;
import dev.thimble.agent.store.checkpoint.CheckpointFile;
import dev.thimble.agent.store.checkpoint.PlaceMarker;
import dev.thimble.agent.store.checkpoint.SavedWindow;
import dev.thimble.agent.store.checkpoint.StateFolder;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.InputException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What one stream keeps in the state folder. A failed write is logged. Not thread-safe. */
final class StreamFiles {
  // Up to about a block of the card, writing windows again costs less than a file of their own.
  private static final long LEAST_OVERFLOW = 8 << 10;

  private final StateFolder folder;
  private final String stream;
  private final CheckpointFile checkpoint;
  private final PlaceMarker marker;
  private final WaitingFiles overflow = new WaitingFiles();
  private final FaultLog faultLog;
  private boolean holdsWindows = true;
  private boolean current;
  private boolean stale;

  StreamFiles(StateFolder folder, String stream) {
    this.folder = folder;
    this.stream = stream;
    checkpoint = folder.checkpointOf(stream);
    marker = folder.markerOf(stream);
    faultLog = new FaultLog("stream " + stream);
  }

  /** What an earlier run left, or null. If the checkpoint has no position, the marker gives one. */
  @Nullable Checkpoint load(String source) {
    Checkpoint saved = checkpoint.load();
    long[] bookmark = marker.bookmark();
    if (bookmark == null || (saved != null && saved.position() != null)) {
      return saved;
    }
    if (!marker.isEnded()) {
      Diagnostics.warn(
          "stream "
              + stream
              + ": the last run could not write its checkpoint, so the rows that it had read and not published are lost");
    }
    return new Checkpoint(
        new Position(source, bookmark, 0, new byte[0], null),
        saved == null ? List.of() : Recovery.closeAll(saved, new OsBits()),
        null);
  }

  /**
   * Moves windows that still wait for an output to a file of their own, and out of {@code waiting},
   * so that later checkpoints need not write them again.
   */
  void moveToOverflow(List<Delivery> waiting) {
    overflow.deleteDelivered();
    try {
      if (Delivery.bytesOf(Delivery.resultsOf(waiting)) >= LEAST_OVERFLOW) {
        overflow.add(folder.newOverflowOf(stream), waiting);
        waiting.clear();
      }
    } catch (InputException e) {
      faultLog.report(e.getMessage() + "; going on without checkpoints");
    }
  }

  /**
   * Writes the checkpoint.
   *
   * @param position null if the stream has no state that could go on
   * @param publishing whether some of {@code closed} are about to reach the outputs
   */
  void save(
      @Nullable Position position,
      List<Delivery> closed,
      @Nullable SavedWindow open,
      boolean publishing) {
    current = false;
    try {
      if (position != null) {
        checkpoint.save(new Checkpoint(position, Delivery.resultsOf(closed), open));
        current = true;
        stale = false;
        holdsWindows = !closed.isEmpty() || open != null;
        marker.remove();
        faultLog.clear();
      }
    } catch (InputException e) {
      holdsWindows = true;
      faultLog.report(e.getMessage() + "; going on without checkpoints");
    }
    if (publishing && !current) {
      markStale(position, false);
    }
  }

  /** Whether the checkpoint may hold a window. */
  boolean holdsWindows() {
    return holdsWindows;
  }

  /** At the end: leaves only the windows that the outputs never took, and says if it could. */
  boolean finish(@Nullable Position position, List<Delivery> waiting) {
    overflow.deleteDelivered();
    if (position != null) {
      save(position, waiting, null, false);
    }
    if (stale && position != null && waiting.isEmpty()) {
      markStale(position, true);
    }
    return current || waiting.isEmpty();
  }

  private void markStale(@Nullable Position position, boolean ended) {
    try {
      stale = true;
      checkpoint.markStale();
      if (position == null
          || Arrays.equals(position.bookmark(), new long[LiveSource.BOOKMARK_WORDS])) {
        marker.remove();
      } else {
        marker.set(position.bookmark(), ended);
      }
      if (ended) {
        checkpoint.delete();
      }
    } catch (InputException e) {
      faultLog.report(String.valueOf(e.getMessage()));
    }
  }
}
