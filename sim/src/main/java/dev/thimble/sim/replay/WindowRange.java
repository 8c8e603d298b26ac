package dev.thimble.sim.replay;

/**
 * The place of one window of a series.
 *
 * @param first the number of events before it
 * @param events the number in it
 * @param min its least value
 * @param max its greatest
 */
record WindowRange(long first, long events, double min, double max) {
  static final int WORDS = 4;

  static WindowRange at(LongFile.Cursor cursor) {
    return new WindowRange(cursor.word(0), cursor.word(1), cursor.real(2), cursor.real(3));
  }

  void addTo(LongFile file) {
    file.add(first);
    file.add(events);
    file.addReal(min);
    file.addReal(max);
  }

  WindowRange head(long count) {
    return new WindowRange(first, Math.min(events, count), min, max);
  }

  WindowRange tail(long count) {
    return count >= events ? this : new WindowRange(first + events - count, count, min, max);
  }
}
