package dev.thimble.agent.statistic.census;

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
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.settings.Numbers;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.HistogramCodec;
import dev.thimble.core.codec.SnapshotLayout;
import dev.thimble.core.estimate.Bounded;
import dev.thimble.core.estimate.Census;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Counts the census of every series of numbers, and writes the quantiles of all events. */
public final class CensusStatistic implements Statistic {
  public static final Statistic INSTANCE = new CensusStatistic();

  public static final Setting<Long> BINS =
      Setting.of(
          "bins",
          "B",
          "Bins of the census, which bounds every quantile; 0 keeps none. Default: 256.",
          CensusStatistic::parseBins);

  private CensusStatistic() {}

  /** The bins that these settings ask for, or 0 for no census. */
  public static int binsOf(Settings given) {
    return given.get(BINS, (long) Census.DEFAULT_BINS).intValue();
  }

  @Override
  public int section() {
    return SnapshotLayout.CENSUS;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(BINS);
  }

  @Override
  public List<?> essentials(Settings given) {
    return List.of(binsOf(given));
  }

  @Override
  public @Nullable Accumulator open(SeriesPlan series) {
    int bins = binsOf(series.settings());
    return bins == 0 ? null : new Counter(new Census(bins));
  }

  @Override
  public Counted read(ByteReader in, Totals totals) {
    int maxBins = (int) in.count(Census.MAX_BINS);
    return maxBins == 0
        ? LooseCodec.read(in, totals)
        : new WholeCensus(HistogramCodec.read(in, maxBins));
  }

  @Override
  public @Nullable Counted standIn(Totals totals) {
    return Double.isNaN(totals.min())
        ? null
        : LooseCensus.of(List.of(new Bin(totals.min(), totals.max(), totals.seen())), 0);
  }

  @Override
  public void writeJson(Place place, Answers answers, JsonGenerator json) throws IOException {
    ValueCounts census = answers.stats().get(ValueCounts.class);
    if (census == null && answers.isLean()) {
      return;
    }
    if (place == Place.STATS) {
      writeQuantiles(answers, json);
    } else if (place == Place.FULL && census == null) {
      json.writeNullField("census");
    } else if (place == Place.FULL && census != null) {
      json.writeObjectFieldStart("census");
      census.writeJson(json);
      json.writeEndObject();
    }
  }

  @Override
  public @Nullable Counted readJson(JsonTree result, Totals totals) {
    JsonTree census = result.get("census");
    if (census.get("loose").flag()) {
      return LooseCensus.of(Bin.readAll(census.get("bins")), 0);
    }
    return census.isNull() ? null : WholeCensus.readJson(census);
  }

  private static void writeQuantiles(Answers answers, JsonGenerator json) throws IOException {
    if (answers.bounds(0) == null) {
      json.writeNullField("quantiles");
      return;
    }
    json.writeObjectFieldStart("quantiles");
    for (double q : answers.questions().levels()) {
      Bounded bounds = Objects.requireNonNull(answers.bounds(q));
      json.writeObjectFieldStart(Formatting.plain(q));
      JsonOut.number(json, "estimate", bounds.estimate());
      JsonOut.number(json, "low", bounds.low());
      JsonOut.number(json, "high", bounds.high());
      json.writeEndObject();
    }
    json.writeEndObject();
  }

  private static long parseBins(String text) {
    long bins = Numbers.whole(text, 0, Census.MAX_BINS);
    if (bins > 0 && bins < Census.MIN_BINS) {
      throw new IllegalArgumentException(
          "a census needs a bin for each sign; give 0, or 2 or more");
    }
    return bins;
  }

  private static final class Counter implements Accumulator {
    private final Census census;

    Counter(Census census) {
      this.census = census;
    }

    @Override
    public void add(Event event, double value, long index) {
      census.add(value);
    }

    @Override
    public void addAll(double[] values, int from, int to) {
      for (int at = from; at < to; at++) {
        census.add(values[at]);
      }
    }

    @Override
    public Counted close(Timeline timeline) {
      return new WholeCensus(census.snapshot());
    }

    @Override
    public void reset() {
      census.reset();
    }

    @Override
    public long stateBits() {
      return census.stateBits();
    }

    @Override
    public int savedBytes() {
      return census.savedBytes();
    }

    @Override
    public void save(ByteBuffer out) {
      census.save(out);
    }

    @Override
    public void restore(ByteBuffer in) {
      census.restore(in);
    }
  }
}
