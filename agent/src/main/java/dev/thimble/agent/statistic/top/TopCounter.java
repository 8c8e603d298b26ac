package dev.thimble.agent.statistic.top;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.query.TalkerField;
import dev.thimble.agent.statistic.Accumulator;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.core.estimate.FrequentItems;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Counts the keys of each field of {@code top} in an open window. */
final class TopCounter implements Accumulator {
  private final Ranking[] rankings;
  private final boolean needsFlow;
  private final Flow flow = new Flow();

  private static final class Ranking {
    final String name;
    final TalkerField field;
    final boolean byBytes;
    final FrequentItems items;
    final long[] key;
    long counted;

    Ranking(String name, int counters) {
      this.name = name;
      field = TalkerField.of(name);
      byBytes = TalkerField.isByBytes(name);
      items = new FrequentItems(counters, field.keyWords());
      key = new long[field.keyWords()];
    }
  }

  private TopCounter(List<String> names, int counters) {
    rankings = new Ranking[names.size()];
    boolean any = false;
    for (int i = 0; i < rankings.length; i++) {
      rankings[i] = new Ranking(names.get(i), counters);
      any |= rankings[i].field != TalkerField.VALUE;
    }
    needsFlow = any;
  }

  // Gives the interface, so that the JVM need not load this class to verify the caller.
  static Accumulator open(List<String> names, int counters) {
    return new TopCounter(names, counters);
  }

  @Override
  public void add(Event event, double value, long index) {
    if (needsFlow) {
      event.flow(flow);
    }
    count(value);
  }

  @Override
  public int countable(double[] values, int from, int most) {
    return needsFlow ? 0 : most;
  }

  @Override
  public void addAll(double[] values, int from, int to) {
    for (int at = from; at < to; at++) {
      count(values[at]);
    }
  }

  private void count(double value) {
    for (Ranking ranking : rankings) {
      long amount = ranking.byBytes ? (long) value : 1;
      ranking.counted += amount;
      for (int end = 0; end < ranking.field.ends(); end++) {
        if (ranking.field.key(flow, value, end, ranking.key)) {
          ranking.items.add(ranking.key, amount);
        }
      }
    }
  }

  @Override
  public Counted close(Timeline timeline) {
    Map<String, TopTable> tables = new LinkedHashMap<>();
    for (Ranking ranking : rankings) {
      tables.put(ranking.name, TopTable.of(ranking.field, ranking.items, ranking.counted));
    }
    return new TopTables(tables);
  }

  @Override
  public void reset() {
    for (Ranking ranking : rankings) {
      ranking.items.reset();
      ranking.counted = 0;
    }
  }

  @Override
  public long stateBits() {
    long bits = Flow.WORDS * Long.SIZE + Byte.SIZE;
    for (Ranking ranking : rankings) {
      bits += ranking.items.stateBits() + (ranking.key.length + 1L) * Long.SIZE + Byte.SIZE;
    }
    return bits;
  }

  @Override
  public int savedBytes() {
    int bytes = 0;
    for (Ranking ranking : rankings) {
      bytes += Long.BYTES + ranking.items.savedBytes();
    }
    return bytes;
  }

  @Override
  public void save(ByteBuffer out) {
    for (Ranking ranking : rankings) {
      ranking.items.save(out.putLong(ranking.counted));
    }
  }

  @Override
  public void restore(ByteBuffer in) {
    for (Ranking ranking : rankings) {
      ranking.counted = in.getLong();
      ranking.items.restore(in);
    }
  }
}
