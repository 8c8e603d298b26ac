package dev.thimble.agent.output.forward;

import dev.thimble.agent.output.budget.Tariff;
import dev.thimble.agent.store.spool.Message;
import dev.thimble.agent.summary.report.Report;
import java.io.IOException;
import java.util.List;
import java.util.function.LongPredicate;

/** A server that takes windows. The forwarding thread calls it, unless a method says otherwise. */
public interface Destination {
  /** Sees windows as they close, before they are spooled. From the output's thread. */
  default void observe(List<Report> windows) {}

  /** The bytes to send for a window that is already fitted. From any thread. */
  byte[] encode(Report window);

  /**
   * Gets ready to send, at the start and after each failure.
   *
   * @param wake makes the forwarding thread call {@link #maintain}; from any thread
   * @param payForExtra says whether a budget allows so many bytes of something other than windows
   */
  default void connect(Runnable wake, LongPredicate payForExtra) throws IOException {}

  /** Does what is due besides windows, and gives the most nanoseconds until the next call. */
  default long maintain() throws IOException {
    return Long.MAX_VALUE;
  }

  /** What its traffic is expected to cost. */
  default Tariff tariff() {
    return Tariff.PAYLOADS_ONLY;
  }

  /** The most windows to send at once. */
  int batchLimit();

  /** Sends windows, and gives each one's outcome in order, up to a failure. */
  void send(List<Message> batch, Outcomes outcomes) throws IOException;

  /** Leaves in good order. */
  default void disconnect() throws IOException {}

  /** Lets go of the connection at once. From any thread. */
  default void abort() {}

  /** Windows that went as their summaries. From any thread. */
  default long summarizedWindows() {
    return 0;
  }

  /** The bytes that it has caused on the wire, both ways. From any thread. */
  long sentBytes();

  /** Where it is, with no secret. */
  String address();

  /** What became of windows. */
  interface Outcomes {
    /** The server has it. */
    void delivered(Message window);

    /** The server says that it will never take it. */
    void rejected(Message window, String reason);
  }

  /** The server has asked for a pause before the next try. */
  final class Busy extends IOException {
    private static final long serialVersionUID = 1L;

    final long pauseNanos;

    public Busy(String message, long pauseNanos) {
      super(message);
      this.pauseNanos = pauseNanos;
    }
  }

  /** A connection that worked ended under a batch, which may be the server's way to refuse one. */
  final class HangUp extends IOException {
    private static final long serialVersionUID = 1L;

    /** The message says what the user can do if it was a refusal. */
    public HangUp(String message, IOException cause) {
      super(message, cause);
    }
  }
}
