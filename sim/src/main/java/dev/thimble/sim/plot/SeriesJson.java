package dev.thimble.sim.plot;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.codec.JsonOut;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.query.Talker;
import dev.thimble.core.estimate.Bounded;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A series as {@code plot.js} reads it. Times are seconds since the epoch. */
final class SeriesJson {
  private static final double[] LEVELS = {0.01, 0.1, 0.5, 0.9, 0.99};
  // As many as the narrowest chart can show.
  private static final int FEWEST_STEPS = 150;
  private static final int MOST_MARKED = 1000;

  private final JsonGenerator json;
  private final Series series;

  SeriesJson(JsonGenerator json, Series series) {
    this.json = json;
    this.series = series;
  }

  /** {@code independent} says whether the windows drew unrelated bits. */
  void write(boolean independent) throws IOException {
    json.writeStartObject();
    json.writeArrayFieldStart("name");
    for (String word : series.name.words()) {
      json.writeString(word);
    }
    json.writeEndArray();
    json.writeStringField("unit", series.unit);
    json.writeStringField("axis", series.name.axis().name().toLowerCase(Locale.ROOT));
    json.writeBooleanField("weighted", Boolean.TRUE.equals(series.weighted));
    JsonOut.number(json, "mean", series.seen == 0 ? null : series.mean);
    JsonOut.number(json, "skipped", series.skipped);
    JsonOut.number(json, "dropped", series.dropped);
    json.writeNumberField("empty_windows", series.emptyWindows);
    json.writeNumberField("partial_windows", series.partialWindows);
    Step whole = writeLevels();
    json.writeFieldName("whole");
    write(whole);
    List<long[]> gaps = whole.seconds() > 0 ? series.covered.holes() : List.of();
    json.writeNumberField("gap_count", gaps.size());
    JsonOut.number(json, "gap_seconds", gaps.stream().mapToDouble(SeriesJson::secondsOf).sum());
    writeSpans("gaps", gaps);
    writeSpans("empty", series.empty.spans());
    writeSpans("partial", series.partial.spans());
    writeExtremes("lowest", series.lowest);
    writeExtremes("highest", series.highest);
    writeDistribution(whole.values());
    writeTop(series.talkers.top(independent));
    json.writeObjectFieldStart("distinct");
    for (Map.Entry<String, Bounded> count : series.talkers.distinct().entrySet()) {
      JsonOut.bounds(json, count.getKey(), count.getValue());
    }
    json.writeEndObject();
    json.writeEndObject();
  }

  // Quantiles cannot be pooled in the page, so it gets each level of detail, the finest first.
  private Step writeLevels() throws IOException {
    json.writeArrayFieldStart("levels");
    for (Steps level = series.steps; ; level = level.coarser()) {
      json.writeStartArray();
      for (Step step : level.inOrder()) {
        write(step);
      }
      json.writeEndArray();
      if (level.size() <= FEWEST_STEPS) {
        json.writeEndArray();
        return level.inOrder().stream().reduce(Step::plus).orElseThrow();
      }
    }
  }

  private void write(Step step) throws IOException {
    json.writeStartArray();
    time(step.start());
    time(step.end());
    json.writeNumber(step.windows());
    JsonOut.number(json, step.seconds());
    json.writeNumber(step.seen());
    for (List<Extreme> extreme : List.of(step.lowest(), step.highest())) {
      JsonOut.number(json, extreme.isEmpty() ? null : extreme.get(0).value());
      time(extreme.isEmpty() || !extreme.get(0).timed() ? Event.NO_TIME : extreme.get(0).time());
    }
    Distribution values = step.values();
    for (double level : LEVELS) {
      JsonOut.number(json, values == null ? null : values.quantile(level));
    }
    json.writeEndArray();
  }

  private void writeSpans(String key, List<long[]> spans) throws IOException {
    json.writeArrayFieldStart(key);
    Comparator<long[]> longestFirst = Comparator.comparingDouble(span -> -secondsOf(span));
    for (long[] span : spans.stream().sorted(longestFirst).limit(MOST_MARKED).toList()) {
      json.writeStartArray();
      time(span[0]);
      time(span[1]);
      json.writeEndArray();
    }
    json.writeEndArray();
  }

  private static double secondsOf(long[] span) {
    return ((double) span[1] - span[0]) / TimeUnit.SECONDS.toNanos(1);
  }

  private void writeExtremes(String key, List<Extreme> extremes) throws IOException {
    json.writeArrayFieldStart(key);
    for (Extreme extreme : extremes) {
      json.writeStartObject();
      JsonOut.number(json, "value", extreme.value());
      json.writeFieldName("time");
      time(extreme.time());
      json.writeBooleanField("timed", extreme.timed());
      json.writeStringField("flow", extreme.flow());
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  private void writeDistribution(@Nullable Distribution values) throws IOException {
    json.writeStringField(
        "basis", values == null ? null : values.basis().name().toLowerCase(Locale.ROOT));
    json.writeArrayFieldStart("bins");
    for (int bin = 0; values != null && bin < values.counts().bins(); bin++) {
      json.writeStartArray();
      JsonOut.number(json, values.counts().least(bin));
      JsonOut.number(json, values.counts().greatest(bin));
      json.writeNumber(values.counts().count(bin));
      json.writeEndArray();
    }
    json.writeEndArray();
  }

  private void writeTop(Map<String, Talkers.Top> top) throws IOException {
    json.writeArrayFieldStart("top");
    for (Map.Entry<String, Talkers.Top> field : top.entrySet()) {
      json.writeStartObject();
      json.writeStringField("field", field.getKey());
      json.writeArrayFieldStart("talkers");
      for (Talker talker : field.getValue().talkers()) {
        json.writeStartObject();
        json.writeStringField("key", talker.key());
        JsonOut.number(json, "estimate", talker.share().estimate());
        JsonOut.number(json, "low", field.getValue().bounded() ? talker.share().low() : null);
        JsonOut.number(json, "high", field.getValue().bounded() ? talker.share().high() : null);
        if (talker.certain()) {
          JsonOut.bounds(json, "amount", talker.amount());
        }
        json.writeEndObject();
      }
      json.writeEndArray();
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  private void time(long nanos) throws IOException {
    if (nanos == Event.NO_TIME) {
      json.writeNull();
    } else {
      json.writeNumber(BigDecimal.valueOf(nanos / 1000, 6).stripTrailingZeros().toPlainString());
    }
  }
}
