package dev.thimble.agent.statistic.extremes;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.codec.JsonTree;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.item.Attach;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.ItemJson;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.item.ItemsCodec;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.item.slots.AttachedRecords;
import dev.thimble.agent.item.slots.SlotLayout;
import dev.thimble.agent.statistic.Accumulator;
import dev.thimble.agent.statistic.Answers;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.SeriesPlan;
import dev.thimble.agent.statistic.Statistic;
import dev.thimble.agent.statistic.Totals;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.core.codec.ByteReader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Keeps the {@link Extremes} of every series of numbers. */
public final class ExtremesStatistic implements Statistic {
  public static final Statistic INSTANCE = new ExtremesStatistic();

  public static final Setting<Long> EXTREMES =
      Setting.whole(
          "extremes",
          "M",
          "Keep the M lowest and the M highest events. Default: 1.",
          0,
          Extremes.LIMIT);

  private ExtremesStatistic() {}

  @Override
  public int section() {
    return 10;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(EXTREMES);
  }

  @Override
  public List<?> essentials(Settings given) {
    return List.of(mostOf(given));
  }

  @Override
  public @Nullable Accumulator open(SeriesPlan series) {
    int most = mostOf(series.settings());
    return most == 0 ? null : new BothEnds(series, most);
  }

  @Override
  public Counted read(ByteReader in, Totals totals) {
    return new Extremes((int) in.count(Extremes.LIMIT), ItemsCodec.read(in), ItemsCodec.read(in));
  }

  @Override
  public void writeJson(Place place, Answers answers, JsonGenerator json) throws IOException {
    Extremes extremes = answers.stats().get(Extremes.class);
    if (place != Place.STATS || (extremes == null && answers.isLean())) {
      return;
    }
    write(json, "lowest", extremes == null ? null : extremes.lowest());
    write(json, "highest", extremes == null ? null : extremes.highest());
    // A merge must know how many to keep, which a short window's lists do not show.
    if (extremes != null && extremes.most() > extremes.lowest().size()) {
      json.writeNumberField("extremes", extremes.most());
    }
  }

  @Override
  public @Nullable Counted readJson(JsonTree result, Totals totals) {
    JsonTree stats = result.get("stats");
    if (stats.get("lowest").isNull() || stats.get("highest").isNull()) {
      return null;
    }
    Items lowest = ItemJson.read(stats.get("lowest"));
    JsonTree most = stats.get("extremes");
    return new Extremes(
        most.isNull() ? lowest.size() : most.size(), lowest, ItemJson.read(stats.get("highest")));
  }

  @Override
  public @Nullable Counted standIn(Totals totals) {
    return Double.isNaN(totals.min())
        ? null
        : new Extremes(Extremes.LIMIT, bare(totals.min()), bare(totals.max()));
  }

  private static Items bare(double value) {
    Items items = new Items(1);
    items.set(Field.INDEX, 0, Items.NO_INDEX);
    items.setReal(Field.VALUE, 0, value);
    return items;
  }

  private static int mostOf(Settings given) {
    return given.get(EXTREMES, 1L).intValue();
  }

  private static void write(JsonGenerator json, String key, @Nullable Items items)
      throws IOException {
    json.writeFieldName(key);
    if (items == null) {
      json.writeNull();
    } else {
      ItemJson.write(
          json, items, items.has(Field.PROTOCOL_AND_PORTS) ? Subject.PACKETS : Subject.READINGS);
    }
  }

  private static final class BothEnds implements Accumulator {
    private final ExtremeEvents lowest;
    private final ExtremeEvents highest;

    BothEnds(SeriesPlan series, int most) {
      lowest = new ExtremeEvents(layoutOf(series, Attach.LOWEST), most, 1);
      highest = new ExtremeEvents(layoutOf(series, Attach.HIGHEST), most, -1);
    }

    private static SlotLayout layoutOf(SeriesPlan series, Attach end) {
      SlotLayout layout = series.layout();
      return layout.unpacked(AttachedRecords.roomFor(end, layout.shape(), series.settings()));
    }

    @Override
    public void add(Event event, double value, long index) {
      lowest.offer(event, value, index);
      highest.offer(event, value, index);
    }

    @Override
    public int countable(double[] values, int from, int most) {
      return Accumulator.countWithin(lowest.bar(), highest.bar(), values, from, most);
    }

    // A countable value is no extreme.
    @Override
    public void addAll(double[] values, int from, int to) {}

    @Override
    public Counted close(Timeline timeline) {
      return new Extremes(lowest.most(), lowest.items(timeline), highest.items(timeline));
    }

    @Override
    public void reset() {
      lowest.reset();
      highest.reset();
    }

    @Override
    public long stateBits() {
      return lowest.stateBits() + highest.stateBits();
    }

    @Override
    public int savedBytes() {
      return lowest.savedBytes() + highest.savedBytes();
    }

    @Override
    public void save(ByteBuffer out) {
      lowest.save(out);
      highest.save(out);
    }

    @Override
    public void restore(ByteBuffer in) {
      lowest.restore(in);
      highest.restore(in);
    }
  }
}
