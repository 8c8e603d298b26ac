package dev.thimble.sim.replay;

import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.statistic.Totals;
import dev.thimble.agent.statistic.catalog.StatisticCatalog;
import dev.thimble.agent.statistic.extremes.ExtremesStatistic;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * What was counted in each window of a series. That is the same in every trial, so it is counted
 * once, and a trial can still skip.
 */
final class CountFile {
  /** The place of a window in which nothing was counted. */
  static final long NOWHERE = -1;

  // For each window, the length of its bytes in words, and then those.
  private final LongFile words;

  CountFile(Scratch scratch) {
    words = new LongFile(1, scratch);
  }

  /** Returns their place. The extremes are left out, since no answer is scored on them. */
  long add(Stats stats, Totals totals) {
    ByteWriter out =
        new ByteWriter().count(totals.seen()).number(totals.min()).number(totals.max());
    for (Counted part : stats.without(ExtremesStatistic.INSTANCE).parts()) {
      ByteWriter content = new ByteWriter();
      part.write(content, totals);
      out.count(StatisticCatalog.ALL.indexOf(part.statistic()) + 1L).block(content.toArray());
    }
    // At least one zero follows, which ends the list.
    int length = out.length() / Long.BYTES + 1;
    ByteBuffer padded = ByteBuffer.wrap(Arrays.copyOf(out.toArray(), length * Long.BYTES));
    long place = words.records();
    words.add(length);
    while (padded.hasRemaining()) {
      words.add(padded.getLong());
    }
    return place;
  }

  Stats get(long place) {
    if (place == NOWHERE) {
      return Stats.NONE;
    }
    int length = (int) words.get(place, 0);
    LongFile.Cursor cursor = words.cursor(place + 1, length, length);
    cursor.next(length);
    ByteBuffer bytes = ByteBuffer.allocate(length * Long.BYTES);
    for (int at = 0; at < length; at++) {
      bytes.putLong(cursor.word(at));
    }
    ByteReader in = new ByteReader(bytes.array());
    Totals totals = new Totals(in.count(), in.real(), in.real(), false);
    Stats stats = Stats.NONE;
    for (int number = in.octet(); number > 0; number = in.octet()) {
      stats = stats.with(StatisticCatalog.ALL.get(number - 1).read(in.part(), totals));
    }
    return stats;
  }
}
