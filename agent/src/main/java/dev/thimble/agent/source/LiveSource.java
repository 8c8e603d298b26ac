package dev.thimble.agent.source;

import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a stream's {@code source} key names. Making one touches no device.
 *
 * <p>The stream's own thread opens it and reads. When opening or reading throws an {@code
 * InputException}, or a reader ends though the source is not finite, the agent logs the cause once,
 * closes the reader and opens another a little later. To stop, another thread closes the reader;
 * {@code next} may then still hand over what it has, and soon returns false.
 */
public interface LiveSource {
  /** Words in a bookmark. */
  int BOOKMARK_WORDS = 2;

  /** Connects. A failure's message says how to fix it. May wait for the first record. */
  EventReader open();

  /** What its events carry, or null if only the content tells. */
  @Nullable EventShape shape();

  /**
   * Tries the source once, within seconds, and says what it found; fails as {@link #open} does.
   *
   * @param admit is given a shape that only the content told, and throws if the stream cannot take
   *     it
   */
  String check(Consumer<EventShape> admit);

  /** Whether its events are packets, or might turn out to be. Touches no device. */
  default boolean mayHavePackets() {
    EventShape shape = shape();
    return shape == null || shape.kind() == EventKind.PACKETS;
  }

  /** From any thread, while {@link #open} waits: what has come so far, in words, if it can tell. */
  default @Nullable String heard() {
    return null;
  }

  /** Whether the end of a reader is the end of the input. */
  default boolean isFinite() {
    return false;
  }

  /** Whether its records wait to be read, as in a pipe or a file; a device's would be lost. */
  default boolean canWait() {
    return shape() == null;
  }

  /** Before an open: the column that the stream has published, which stays its default. */
  default void preferColumn(String name) {}

  /** Notes how far the last event was, without allocating. Only from the reading thread. */
  default void bookmark(long[] into) {}

  /** Before the first open: passes over the events up to a bookmark of an earlier run. */
  default void resume(long[] bookmark) {}

  /** Instead of {@link #resume}, when the bookmark is lost: skips all that the source holds now. */
  default void resumeAtEnd() {}
}
