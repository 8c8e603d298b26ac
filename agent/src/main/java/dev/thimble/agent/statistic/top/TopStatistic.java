package dev.thimble.agent.statistic.top;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.codec.JsonOut;
import dev.thimble.agent.codec.JsonTree;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.query.Talker;
import dev.thimble.agent.statistic.Accumulator;
import dev.thimble.agent.statistic.Answers;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.SeriesPlan;
import dev.thimble.agent.statistic.Statistic;
import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.statistic.Totals;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import dev.thimble.core.estimate.Bounded;
import dev.thimble.core.estimate.FrequentItems;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Counts the {@link TopTables} of the fields that are asked for, and writes {@code top}. */
public final class TopStatistic implements Statistic {
  public static final Statistic INSTANCE = new TopStatistic();

  public static final Setting<Long> COUNTERS =
      Setting.whole(
          "counters",
          "M",
          "For --top: exact up to M keys, and else within 1/(M + 1) of the total. Default: 256.",
          1,
          FrequentItems.MAX_COUNTERS);

  private static final int SECTION = 16;
  private static final String SKETCH = "top_sketch";

  private TopStatistic() {}

  /** The tables among these stats, by a name such as {@code src:bytes}. There may be none. */
  public static Map<String, TopTable> tablesIn(Stats stats) {
    Counted tables = stats.of(INSTANCE);
    return tables == null ? Map.of() : ((TopTables) tables).tables();
  }

  @Override
  public int section() {
    return SECTION;
  }

  @Override
  public List<Setting<?>> settings() {
    return List.of(COUNTERS);
  }

  @Override
  public List<?> essentials(Settings given) {
    return List.of(given.all(Questions.TOP), counters(given));
  }

  // Other samplers answer about weight, recent events or distinct values, which no count gives.
  @Override
  public @Nullable Accumulator open(SeriesPlan series) {
    List<String> names = series.questions().top();
    return names.isEmpty() || !series.unweighted()
        ? null
        : TopCounter.open(names, counters(series.settings()));
  }

  /** The counters that these settings ask for. */
  public static int counters(Settings given) {
    return given.get(COUNTERS, (long) FrequentItems.DEFAULT_COUNTERS).intValue();
  }

  @Override
  public Counted read(ByteReader in, Totals totals) {
    return TopTables.read(in);
  }

  @Override
  public Counted standIn(Totals totals) {
    return new TopTables(Map.of());
  }

  @Override
  public void writeJson(Place place, Answers answers, JsonGenerator json) throws IOException {
    Counted tables = answers.stats().of(this);
    if (place == Place.FULL && tables != null) {
      ByteWriter bytes = new ByteWriter();
      ((TopTables) tables).write(bytes);
      json.writeBinaryField(SKETCH, bytes.toArray());
    }
    List<String> names = answers.questions().top();
    if (place != Place.ANSWERS || names.isEmpty() || (answers.isLean() && tables == null)) {
      return;
    }
    json.writeObjectFieldStart("top");
    for (String name : names) {
      json.writeArrayFieldStart(name);
      for (Talker talker : answers.top(name)) {
        write(talker, answers.hasBounds(), json);
      }
      json.writeEndArray();
    }
    json.writeEndObject();
  }

  private static void write(Talker talker, boolean bounded, JsonGenerator json) throws IOException {
    json.writeStartObject();
    json.writeStringField("key", talker.key());
    JsonOut.share(json, talker.share(), bounded);
    Bounded amount = talker.amount();
    if (amount != null) {
      JsonOut.bounds(json, "amount", amount);
    }
    json.writeBooleanField("certain", talker.certain());
    json.writeEndObject();
  }

  @Override
  public @Nullable Counted readJson(JsonTree result, Totals totals) {
    JsonTree sketch = result.get(SKETCH);
    return sketch.isNull() ? null : read(new ByteReader(sketch.bytes()), totals);
  }
}
