package dev.thimble.sim.replay;

/**
 * The place of one window on a tape.
 *
 * @param first the number of events before it
 * @param events the number in it
 * @param min its least value
 * @param max its greatest
 */
record Span(long first, long events, double min, double max) {
  static final int WORDS = 4;

  static Span at(LongFile.Cursor cursor) {
    return new Span(cursor.word(0), cursor.word(1), cursor.real(2), cursor.real(3));
  }

  void addTo(LongFile file) {
    file.add(first);
    file.add(events);
    file.addReal(min);
    file.addReal(max);
  }

  Span head(long count) {
    return new Span(first, Math.min(events, count), min, max);
  }

  Span tail(long count) {
    return count >= events ? this : new Span(first + events - count, count, min, max);
  }
}
