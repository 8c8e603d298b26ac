package dev.thimble.agent.format.io;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.support.InputException;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** What the readers of all formats share: their input, and the count of skipped records. */
public abstract class TraceReader implements EventReader {
  protected final ByteInput in;
  private final AtomicLong skipped = new AtomicLong();
  private volatile @Nullable String firstSkipped;

  protected TraceReader(ByteInput in) {
    this.in = in;
  }

  /** Counts the current record as skipped. Allocates only for the first. */
  protected final void skip(String cause) {
    if (firstSkipped == null) {
      firstSkipped = place() + ": " + cause + excerpt();
    }
    skipped.lazySet(skipped.get() + 1);
  }

  /** Counts a record that is already passed. The message has its place, the cause and its text. */
  public final void skipEarlier(String message) {
    firstSkipped = firstSkipped == null ? message : firstSkipped;
    skipped.lazySet(skipped.get() + 1);
  }

  /** Before the first record: takes over the count of a reader that this one replaces. */
  public final void continueFrom(TraceReader earlier) {
    firstSkipped = earlier.firstSkipped == null ? firstSkipped : earlier.firstSkipped;
    skipped.addAndGet(earlier.skipped());
  }

  /** What to show of the current record after the cause of its being skipped. */
  protected String excerpt() {
    return "";
  }

  /**
   * Before the first record: makes this reader's records fit the writers of an earlier reader.
   *
   * @return false if no one file can hold the records of both
   */
  public abstract boolean shareWriterOf(TraceReader first);

  /** An error at the current record. */
  protected final InputException fault(String cause) {
    return new InputException(place() + ": " + cause);
  }

  @Override
  public final long skipped() {
    return skipped.get();
  }

  @Override
  public final @Nullable String firstSkipped() {
    return firstSkipped;
  }

  @Override
  public final void close() {
    in.close();
  }
}
