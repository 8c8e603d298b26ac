package dev.thimble.agent.output;

import dev.thimble.agent.support.FaultLog;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The agent's own counters since it started. Reading them never waits for a stream. */
public interface Status {
  /** One for each stream. */
  List<StreamCounts> streams();

  /** One for each output. */
  List<OutputCounts> outputs();

  /**
   * A stream's totals. {@code seen}, {@code skipped} and {@code dropped} include the open window.
   *
   * @param name the stream
   * @param up whether its source is open, and a polled one gave its last reading
   * @param seen events offered to the sampler
   * @param skipped records with no usable value, and failures of the source
   * @param dropped events lost before they were read
   * @param failures times that the source failed or ended
   * @param windows windows closed
   * @param randomBits bits that those drew
   * @param stateBits bits that the sampler and its slots hold
   * @param entropy where the last window's bits came from
   * @param lastValue its last event's value, of any column; NaN if it has had none
   * @param lastAgeNanos how long ago that came
   * @param health how its source is
   */
  record StreamCounts(
      String name,
      boolean up,
      long seen,
      long skipped,
      long dropped,
      long failures,
      long windows,
      long randomBits,
      long stateBits,
      String entropy,
      double lastValue,
      long lastAgeNanos,
      FaultLog.Health health) {}

  /**
   * An output's totals.
   *
   * @param name the output
   * @param taken windows that it took
   * @param dropped windows that its buffer or spool had no room for
   * @param waiting windows now in its buffer or spool
   * @param spooledBytes bytes now in its spool
   * @param randomBits bits that it drew itself
   * @param summarized windows that were too large, and went as their summaries
   * @param setAside windows now kept apart, because the server would not take them
   * @param sentBytes bytes that it caused on a network, both ways
   * @param budget how much of its budget is used, or null if it has none
   * @param health how it is
   */
  record OutputCounts(
      String name,
      long taken,
      long dropped,
      long waiting,
      long spooledBytes,
      long randomBits,
      long summarized,
      long setAside,
      long sentBytes,
      @Nullable BudgetUse budget,
      FaultLog.Health health) {}

  /**
   * An output's budget.
   *
   * @param bytes the most that it allows
   * @param span in how long
   * @param spent what was sent in the last such span that the agent ran
   */
  record BudgetUse(long bytes, String span, long spent) {}
}
