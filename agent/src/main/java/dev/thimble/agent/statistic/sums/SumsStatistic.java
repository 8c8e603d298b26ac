package dev.thimble.agent.statistic.sums;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.codec.JsonOut;
import dev.thimble.agent.codec.JsonTree;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.statistic.Accumulator;
import dev.thimble.agent.statistic.Answers;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.SeriesPlan;
import dev.thimble.agent.statistic.Statistic;
import dev.thimble.agent.statistic.Totals;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.SnapshotLayout;
import dev.thimble.core.estimate.Moments;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Counts the {@link Sums} of every series of numbers. */
public final class SumsStatistic implements Statistic {
  public static final Statistic INSTANCE = new SumsStatistic();

  private SumsStatistic() {}

  @Override
  public int section() {
    return SnapshotLayout.SUMS;
  }

  @Override
  public Accumulator open(SeriesPlan series) {
    return new Adder();
  }

  @Override
  public Counted read(ByteReader in, Totals totals) {
    return Sums.read(in, totals);
  }

  @Override
  public void writeJson(Place place, Answers answers, JsonGenerator json) throws IOException {
    Sums sums = answers.stats().get(Sums.class);
    if (place == Place.STATS) {
      JsonOut.number(json, "sum", sums == null ? null : sums.sum());
      JsonOut.number(json, "mean", sums == null ? null : sums.mean());
      JsonOut.number(json, "stddev", sums == null ? null : sums.stddev());
      Double last = sums == null ? null : sums.last();
      if (last != null || !answers.isLean()) {
        JsonOut.number(json, "last", last);
      }
    }
  }

  @Override
  public @Nullable Counted readJson(JsonTree result, Totals totals) {
    JsonTree stats = result.get("stats");
    JsonTree last = stats.get("last");
    return stats.get("mean").isNull() || stats.get("stddev").isNull()
        ? null
        : new Sums(
            stats.get("sum").real(Double.NaN),
            stats.get("mean").real(),
            stats.get("stddev").real(),
            last.isNull() ? null : last.real());
  }

  private static final class Adder implements Accumulator {
    private final Moments moments = new Moments();
    private double last;

    @Override
    public void add(Event event, double value, long index) {
      moments.add(value);
      last = value;
    }

    @Override
    public void addAll(double[] values, int from, int to) {
      for (int at = from; at < to; at++) {
        moments.add(values[at]);
      }
      last = values[to - 1];
    }

    @Override
    public Counted close(Timeline timeline) {
      return new Sums(moments, last);
    }

    @Override
    public void reset() {
      moments.reset();
    }

    @Override
    public long stateBits() {
      return Double.SIZE + moments.stateBits();
    }

    @Override
    public int savedBytes() {
      return Double.BYTES + moments.savedBytes();
    }

    @Override
    public void save(ByteBuffer out) {
      moments.save(out.putDouble(last));
    }

    @Override
    public void restore(ByteBuffer in) {
      last = in.getDouble();
      moments.restore(in);
    }
  }
}
