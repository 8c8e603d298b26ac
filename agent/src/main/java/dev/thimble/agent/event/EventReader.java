package dev.thimble.agent.event;

import java.io.OutputStream;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A cursor over a trace or a live source, which is itself the view of the current event.
 *
 * <p>Allocates nothing per record. Failures, of I/O too, are {@code InputException}s. One thread
 * reads; the counters may be read from others.
 */
public interface EventReader extends Event, AutoCloseable {
  /**
   * Moves to the next record that has a usable value, and a key if one was asked for. Waits for it
   * if need be; false at the end. If the shape has one column, the reader then shows its event.
   */
  boolean next();

  /** Turns to one of the shape's columns, and shows its event if it has one. */
  default Presence select(int column) {
    return Presence.PRESENT;
  }

  /** The next records, for a caller that needs only their values; null if none are at hand. */
  default @Nullable ValueRun ahead() {
    return null;
  }

  /** Whether the last read gave a further event, so that {@link #next} will not wait. */
  default boolean hasReady() {
    ValueRun run = ahead();
    return run != null && run.length() > 0;
  }

  /** Adds the record's key, which is not empty, if one was asked for. */
  default void key(Key into) {}

  /**
   * Lets a live text take another default column, while the condition holds, if the rows contradict
   * the first ones. {@link #shape} is then another object after {@link #next}.
   */
  default void allowNewColumn(BooleanSupplier when) {}

  @Override
  default @Nullable Event original() {
    return this;
  }

  /** What the events carry. Known once the reader is open. */
  EventShape shape();

  /** How to read this source's stamps. */
  Timeline timeline();

  /** Records passed so far because they had no usable value. */
  long skipped();

  /** The place, cause and text of the first skipped record. */
  @Nullable String firstSkipped();

  /** Events lost before they were read, as far as the source tells. */
  default long dropped() {
    return 0;
  }

  /** The name of a link that packets came on so far and whose addresses cannot be read, or null. */
  default @Nullable String undecodedLink() {
    return null;
  }

  /** A writer of this source's records, in its own format. It does not close {@code out}. */
  RecordWriter newWriter(OutputStream out);

  @Override
  void close();
}
