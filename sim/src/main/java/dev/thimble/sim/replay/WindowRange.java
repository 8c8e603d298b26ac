package dev.thimble.sim.replay;

/**
 * The place of one window of a series.
 *
 * @param first the number of events before it
 * @param events the number in it
 * @param min its least value
 * @param max its greatest
 * @param counts its place in the series' {@link CountFile}
 */
record WindowRange(long first, long events, double min, double max, long counts) {
  static final int WORDS = 5;
  static final WindowRange EMPTY = new WindowRange(0, 0, 0, 0, CountFile.NOWHERE);

  static WindowRange at(LongFile.Cursor cursor) {
    return new WindowRange(
        cursor.word(0), cursor.word(1), cursor.real(2), cursor.real(3), cursor.word(4));
  }

  void addTo(LongFile file) {
    file.add(first);
    file.add(events);
    file.addReal(min);
    file.addReal(max);
    file.add(counts);
  }

  WindowRange head(long count) {
    return count >= events ? this : new WindowRange(first, count, min, max, CountFile.NOWHERE);
  }

  WindowRange tail(long count) {
    return count >= events
        ? this
        : new WindowRange(first + events - count, count, min, max, CountFile.NOWHERE);
  }
}
