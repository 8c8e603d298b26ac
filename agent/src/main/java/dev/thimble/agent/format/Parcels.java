package dev.thimble.agent.format;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Texts that each arrive whole: the outputs of a program's runs, or messages. */
public interface Parcels extends Closeable {
  /**
   * Waits for the next text. An {@code InputException} reaches the reader's caller as it is.
   *
   * @return its bytes from position to limit, which are used up before the next call; null at the
   *     end
   */
  @Nullable ByteBuffer next() throws IOException;

  /** The topic of the message last given, as UTF-8 from position to limit. */
  default ByteBuffer topic() {
    return ByteBuffer.allocate(0);
  }

  /** Called from any thread; {@link #next} then soon returns null. */
  @Override
  void close() throws IOException;
}
