package dev.thimble.sim.replay;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Timeline;
import java.util.function.Consumer;

/**
 * A trace that is parsed and cut into windows, so that a trial can skip through it.
 *
 * @param layout the fields of an event
 * @param events the events that the samplers see
 * @param windows a {@link WindowRange} for each window
 * @param largest the first window that has the most events
 * @param shape what the events carry
 * @param timeline how to read their stamps
 * @param skipped the records that no sampler sees
 */
record ParsedSeries(
    ParsedEvent.Layout layout,
    LongFile events,
    LongFile windows,
    WindowRange largest,
    EventShape shape,
    Timeline timeline,
    long skipped)
    implements AutoCloseable {

  /** A view with one window. It needs no closing. */
  ParsedSeries only(WindowRange window) {
    LongFile one = new LongFile(WindowRange.WORDS);
    window.addTo(one);
    return new ParsedSeries(layout, events, one, window, shape, timeline, skipped);
  }

  /** From the start of the first window to the end of the last, which follow with no gaps. */
  WindowRange whole() {
    long last = windows.records() - 1;
    long first = windows.get(0, 0);
    long end = windows.get(last, 0) + windows.get(last, 1);
    return new WindowRange(first, end - first, Double.NaN, Double.NaN);
  }

  ParsedEvent read(WindowRange span) {
    return new ParsedEvent(layout, events.cursor(span.first(), span.events()));
  }

  void eachWindow(Consumer<WindowRange> visitor) {
    LongFile.Cursor cursor = windows.cursor(0, windows.records());
    while (cursor.next(1) > 0) {
      visitor.accept(WindowRange.at(cursor));
    }
  }

  void eachEvent(WindowRange span, StepProgress stage, Consumer<Event> visitor) {
    ParsedEvent event = read(span);
    for (int count; (count = event.nextBlock(span.events())) > 0; stage.advance(count)) {
      for (int i = 0; i < count; i++) {
        visitor.accept(event.moveTo(i));
      }
    }
  }

  /** The time of one event, or {@link Event#NO_TIME}. */
  long timeOf(long index) {
    return layout.time() == 0 ? Event.NO_TIME : settle(events.get(index, layout.time()));
  }

  long settle(long stamp) {
    return stamp == Event.NO_TIME ? stamp : timeline.settle(stamp);
  }

  @Override
  public void close() {
    events.close();
    windows.close();
  }
}
