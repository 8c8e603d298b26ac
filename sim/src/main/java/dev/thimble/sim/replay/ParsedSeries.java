package dev.thimble.sim.replay;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Timeline;
import java.util.function.Consumer;

/**
 * One column and key of a trace, parsed and cut into windows, so that a trial can skip through it.
 *
 * @param layout the fields of an event
 * @param events the events that the samplers see
 * @param windows a {@link WindowRange} for each window; they follow each other with no gaps
 * @param counts what was counted in each
 * @param whole all windows as one
 * @param largest the first window that has the most events
 * @param shape what the events carry
 * @param timeline how to read their stamps
 * @param totals its names, and what was counted over the whole trace
 */
record ParsedSeries(
    ParsedEvent.Layout layout,
    LongFile events,
    LongFile windows,
    CountFile counts,
    WindowRange whole,
    WindowRange largest,
    EventShape shape,
    Timeline timeline,
    SeriesTotals totals) {
  /** A view with one window. */
  ParsedSeries only(WindowRange window) {
    // One record never leaves the heap, so this scratch opens no file.
    LongFile one = new LongFile(WindowRange.WORDS, new Scratch());
    window.addTo(one);
    return new ParsedSeries(layout, events, one, counts, window, window, shape, timeline, totals);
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
}
