package dev.thimble.sim.replay;

import dev.thimble.agent.summary.Stats;
import dev.thimble.core.estimate.Histogram;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The census and the counted fractions of each window of a series. They are the same in every
 * trial, so they are counted once, and a trial can still skip.
 */
final class CountFile {
  /** The place of a window in which nothing was counted. */
  static final long NOWHERE = -1;

  private final LongFile words;
  private List<String> fractions = List.of();

  CountFile(Scratch scratch) {
    words = new LongFile(1, scratch);
  }

  /** Returns their place. */
  long add(Stats stats) {
    Histogram census = stats.census();
    if (census == null && stats.matches().isEmpty()) {
      return NOWHERE;
    }
    long place = words.records();
    fractions = List.copyOf(stats.matches().keySet());
    words.add(census == null ? 0 : census.bins());
    stats.matches().values().forEach(words::add);
    words.add(census == null ? 0 : census.maxBins());
    words.add(census == null ? 0 : census.shift());
    for (int bin = 0; census != null && bin < census.bins(); bin++) {
      words.addReal(census.least(bin));
      words.addReal(census.greatest(bin));
      words.add(census.count(bin));
    }
    return place;
  }

  Stats get(long place) {
    if (place == NOWHERE) {
      return Stats.NONE;
    }
    int bins = (int) words.get(place, 0);
    int length = fractions.size() + 2 + 3 * bins;
    LongFile.Cursor cursor = words.cursor(place + 1, length, length);
    cursor.next(length);
    int at = 0;
    Map<String, Long> matches = new LinkedHashMap<>();
    for (String fraction : fractions) {
      matches.put(fraction, cursor.word(at++));
    }
    int maxBins = (int) cursor.word(at++);
    int shift = (int) cursor.word(at++);
    double[] least = new double[bins];
    double[] greatest = new double[bins];
    long[] counts = new long[bins];
    for (int bin = 0; bin < bins; bin++) {
      least[bin] = cursor.real(at++);
      greatest[bin] = cursor.real(at++);
      counts[bin] = cursor.word(at++);
    }
    Histogram census = bins == 0 ? null : Histogram.of(maxBins, shift, least, greatest, counts);
    return new Stats(null, null, null, census, matches);
  }
}
