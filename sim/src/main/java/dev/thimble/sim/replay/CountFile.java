package dev.thimble.sim.replay;

import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.statistic.census.WholeCensus;
import dev.thimble.agent.statistic.fractions.Matches;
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
    Histogram census = WholeCensus.in(stats);
    if (census == null && Matches.in(stats).isEmpty()) {
      return NOWHERE;
    }
    long place = words.records();
    fractions = List.copyOf(Matches.in(stats).keySet());
    words.add(census == null ? 0 : census.bins());
    Matches.in(stats).values().forEach(words::add);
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
    Stats stats = Stats.NONE.with(Matches.of(matches));
    return bins == 0
        ? stats
        : stats.with(new WholeCensus(Histogram.of(maxBins, shift, least, greatest, counts)));
  }
}
