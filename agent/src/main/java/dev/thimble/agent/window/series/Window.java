package dev.thimble.agent.window.series;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.bits.Resumable;
import dev.thimble.core.random.BitSource;

/**
 * The sample of one series' open window: its sampler and the slots. The same object serves every
 * window of the series. Offering never allocates; closing does. Not thread-safe.
 */
public interface Window extends Resumable {
  /** Makes the window for such events. Settings that do not fit them are a UsageException. */
  static Window open(SampleSpec spec, EventShape shape, BitSource bits) {
    return spec.kind().hasSlots()
        ? new SlotWindow(spec, shape, bits)
        : new DistinctWindow(spec, shape, bits);
  }

  /**
   * Offers an event, and returns false if it lacks the address that is sampled. One that does not
   * fit the declared widths or limits is an InputException that names its place. Both leave the
   * window as it was.
   */
  boolean offer(Event event);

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

  /** Returns what the window holds, and begins the next. */
  Summary close(Timeline timeline, Label label);
}
