package dev.thimble.core.random;

import java.util.Objects;
import java.util.function.IntConsumer;

/** Passes another source's bits on, and reports each byte so that a run can be replayed. */
public final class RecordingBits extends BitSource {
  private final BitSource source;
  private final IntConsumer recorder;

  /** The recorder gets each byte, 0 to 255, just before its first bit is drawn. */
  public RecordingBits(BitSource source, IntConsumer recorder) {
    this.source = Objects.requireNonNull(source, "source");
    this.recorder = Objects.requireNonNull(recorder, "recorder");
  }

  @Override
  protected void refill() {
    int next = (int) source.nextBits(Byte.SIZE);
    recorder.accept(next);
    supply(next, Byte.SIZE);
  }
}
