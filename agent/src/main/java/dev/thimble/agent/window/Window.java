package dev.thimble.agent.window;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.core.bits.Resumable;
import dev.thimble.core.random.BitSource;
import java.util.function.Supplier;

/**
 * One stream's open window: its sampler, the slots and the exact counts. The same object serves
 * every window of the stream. Offering never allocates; closing does. Not thread-safe.
 */
public interface Window extends Resumable {
  /** Makes the window for such events. Settings that do not fit them are a UsageException. */
  static Window open(SampleSpec spec, EventShape shape, BitSource bits) {
    return spec.kind().hasSlots()
        ? new SlotWindow(spec, shape, bits)
        : new DistinctWindow(spec, shape, bits);
  }

  /**
   * Offers an event. One that does not fit the declared widths or limits is an InputException that
   * names its place, and leaves the window as it was.
   */
  void offer(Event event);

  /** How many of the next events will be ignored, whatever they hold. */
  default long skippable() {
    return 0;
  }

  /**
   * Passes at most {@link #skippable} events unseen, for a caller that has read them before. It
   * vouches that they fit the declared widths, and that {@code least} and {@code greatest} are
   * values of this window between which they all lie.
   */
  default void skip(long events, double least, double greatest) {
    if (events != 0) {
      throw new IllegalArgumentException("this window must see every event");
    }
  }

  /** Events offered since the window began. */
  long seen();

  /**
   * Returns what the window holds, and begins the next. The label is asked for last, after any bits
   * that the answer itself draws.
   */
  Summary close(Timeline timeline, Supplier<Label> label);
}
