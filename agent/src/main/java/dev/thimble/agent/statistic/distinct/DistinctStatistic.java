package dev.thimble.agent.statistic.distinct;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.codec.JsonOut;
import dev.thimble.agent.codec.JsonTree;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.query.TalkerField;
import dev.thimble.agent.statistic.Accumulator;
import dev.thimble.agent.statistic.Answers;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.SeriesPlan;
import dev.thimble.agent.statistic.Statistic;
import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.statistic.Totals;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import dev.thimble.core.estimate.Bounded;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Counts the different values of the fields that are asked for, and writes {@code distinct}. */
public final class DistinctStatistic implements Statistic {
  public static final Statistic INSTANCE = new DistinctStatistic();

  private static final int SECTION = 17;
  private static final String SKETCH = "distinct_sketch";

  private DistinctStatistic() {}

  /** The fields whose different values these stats counted. */
  public static Set<String> fieldsIn(Stats stats) {
    return sketchesIn(stats).keySet();
  }

  /** The different values of a field among {@code seen} events; null if they were not counted. */
  public static @Nullable Bounded count(Stats stats, String field, long seen, double confidence) {
    DistinctSketch sketch = sketchesIn(stats).get(field);
    if (sketch == null) {
      return seen == 0 ? new Bounded(0, 0, 0) : null;
    }
    return sketch.estimate(seen, TalkerField.of(field).ends(), confidence);
  }

  private static Map<String, DistinctSketch> sketchesIn(Stats stats) {
    Counted sketches = stats.of(INSTANCE);
    return sketches == null ? Map.of() : ((DistinctSketches) sketches).sketches();
  }

  @Override
  public int section() {
    return SECTION;
  }

  @Override
  public List<?> essentials(Settings given) {
    return given.all(Questions.COUNT_DISTINCT);
  }

  @Override
  public @Nullable Accumulator open(SeriesPlan series) {
    return series.questions().distinct().isEmpty()
        ? null
        : DistinctCounter.open(series.questions());
  }

  @Override
  public Counted read(ByteReader in, Totals totals) {
    return DistinctSketches.read(in);
  }

  @Override
  public Counted standIn(Totals totals) {
    return DistinctSketches.none();
  }

  @Override
  public void writeJson(Place place, Answers answers, JsonGenerator json) throws IOException {
    Counted sketches = answers.stats().of(this);
    if (place == Place.FULL && sketches != null) {
      ByteWriter bytes = new ByteWriter();
      ((DistinctSketches) sketches).write(bytes);
      json.writeBinaryField(SKETCH, bytes.toArray());
    }
    List<String> fields = answers.questions().distinct();
    if (place != Place.ANSWERS || fields.isEmpty() || (answers.isLean() && sketches == null)) {
      return;
    }
    json.writeObjectFieldStart("distinct");
    for (String field : fields) {
      JsonOut.bounds(json, field, answers.distinct(field));
    }
    json.writeEndObject();
  }

  @Override
  public @Nullable Counted readJson(JsonTree result, Totals totals) {
    JsonTree sketch = result.get(SKETCH);
    return sketch.isNull() ? null : read(new ByteReader(sketch.bytes()), totals);
  }
}
