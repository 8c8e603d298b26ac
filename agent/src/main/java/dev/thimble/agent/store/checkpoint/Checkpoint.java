package dev.thimble.agent.store.checkpoint;

import dev.thimble.agent.summary.report.Report;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that one stream needs after a crash.
 *
 * @param position how far its source and its bits were; null if damage took that
 * @param closed windows that some output may not have taken yet, oldest first
 * @param open the open window, if there is one
 */
public record Checkpoint(
    @Nullable Position position, List<Report> closed, @Nullable SavedWindow open) {
  /** The column that the stream has published. Version 1 did not note it, but its windows tell. */
  public @Nullable String column() {
    if (open != null) {
      return open.shape().valueName();
    }
    if (position != null && position.column() != null) {
      return position.column();
    }
    return closed.isEmpty() ? null : closed.get(0).summary().design().valueName();
  }

  /**
   * How far a stream was.
   *
   * @param source the source's key, since a bookmark means nothing to another
   * @param bookmark the source's own; all zeros if it has none
   * @param seedTag the tag of the seed, or 0
   * @param seededBits the state of its seeded bits; empty if it has no seed
   * @param column the column that it has published, which stays its default
   */
  public record Position(
      String source, long[] bookmark, long seedTag, byte[] seededBits, @Nullable String column) {}
}
