package dev.thimble.core.stream;

import dev.thimble.core.bits.Resumable;
import java.nio.ByteBuffer;
import java.util.function.Consumer;

/** Makes a restore all or nothing. */
final class Rollback {
  private Rollback() {}

  /** Lets {@code reader} overwrite the state, and puts the old one back if it throws. */
  static void restore(Resumable state, ByteBuffer in, Consumer<ByteBuffer> reader) {
    ByteBuffer before = ByteBuffer.allocate(state.savedBytes());
    state.save(before);
    try {
      reader.accept(in);
    } catch (RuntimeException e) {
      reader.accept(before.flip());
      throw e;
    }
  }
}
