package dev.thimble.core.random;

import java.nio.ByteBuffer;
import java.util.NoSuchElementException;
import java.util.Objects;

/** Replays the bytes of a buffer as bits, and throws {@link NoSuchElementException} at its end. */
public final class RecordedBits extends BitSource {
  private final ByteBuffer recording;

  /** Reads from the buffer's position to its limit, and advances that position. */
  public RecordedBits(ByteBuffer recording) {
    this.recording = Objects.requireNonNull(recording, "recording");
  }

  @Override
  protected void refill() {
    if (!recording.hasRemaining()) {
      throw new NoSuchElementException("the recording ends after " + bitsDrawn() + " bits");
    }
    supply(recording.get(), Byte.SIZE);
  }
}
