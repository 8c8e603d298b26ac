package dev.thimble.core.stream;

import dev.thimble.core.bits.Resumable;

/** What every member of the catalog can do, whether it keeps events or recovers values. */
public interface StreamSummary extends Resumable {
  /** The greatest number of items in an answer. */
  int size();

  /** Events offered or skipped since the last reset. */
  long seen();

  /** Starts a new window, independent of all earlier ones. Draws no bits. */
  void reset();
}
