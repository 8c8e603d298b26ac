package dev.thimble.agent.output;

import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.InputException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where windows go. Each output has a thread of its own behind a bounded buffer, so it may block
 * without holding up a source or another output.
 */
public interface Output extends AutoCloseable {
  /**
   * Takes windows, in order. Once it returns, the checkpoint forgets them, so an output that
   * promises delivery must have them on disk by then. After an InputException, which is logged
   * once, the same windows are offered again a little later.
   */
  void publish(List<Report> windows);

  /** Windows that it has taken and not yet sent. From any thread, as are the other counts. */
  default long spooledWindows() {
    return 0;
  }

  /** The bytes that those hold. */
  default long spooledBytes() {
    return 0;
  }

  /** Windows that it took and then gave up on. */
  default long droppedWindows() {
    return 0;
  }

  /** Windows that were too large, and went as their summaries. */
  default long summarizedWindows() {
    return 0;
  }

  /** Windows that it keeps apart, because the server would not take them. */
  default long setAsideWindows() {
    return 0;
  }

  /** The bytes that it has caused on a network, both ways. */
  default long sentBytes() {
    return 0;
  }

  /** How much of its budget is used, or null if it has none. */
  default Status.@Nullable BudgetUse budget() {
    return null;
  }

  /** How its own tries to send are going. */
  default FaultLog.Health health() {
    return FaultLog.Health.WELL;
  }

  /** Random bits that it has drawn for choices about samples. */
  default long randomBits() {
    return 0;
  }

  /** Ends within seconds. An InputException says what could be neither sent nor kept. */
  @Override
  default void close() {}

  /** A failure that trying again cannot mend, such as a pipe with no reader. */
  final class Gone extends InputException {
    private static final long serialVersionUID = 1L;

    Gone(String message) {
      super(message);
    }
  }
}
