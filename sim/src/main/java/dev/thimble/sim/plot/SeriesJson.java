package dev.thimble.sim.plot;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.codec.JsonOut;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.query.Talker;
import dev.thimble.core.estimate.Bounded;
import dev.thimble.core.estimate.Census;
import dev.thimble.core.estimate.Histogram;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A series as {@code series.js} reads it. Times are seconds since the epoch. */
final class SeriesJson {
  private static final double[] LEVELS = {0.01, 0.1, 0.5, 0.9, 0.99};
  // As many as the narrowest chart can show.
  private static final int FEWEST_STEPS = 150;
  private static final int MOST_MARKED = 1000;
  // Of all detailed steps of the page together, and of one at least.
  private static final int DETAILED_BINS = 32_768;
  private static final int FEWEST_BINS = 24;

  private final JsonGenerator json;
  private final Series series;
  private final PageItems items;

  SeriesJson(JsonGenerator json, Series series, PageItems items) {
    this.items = items;
    this.json = json;
    this.series = series;
  }

  /**
   * Writes its object.
   *
   * @param independent whether the windows drew unrelated bits
   * @param lastHeard the time up to which it should have windows
   * @param allDetails how many detailed steps the page has
   */
  void write(List<String> words, boolean independent, long lastHeard, int allDetails)
      throws IOException {
    json.writeStartObject();
    json.writeArrayFieldStart("name");
    for (String word : words) {
      json.writeString(word);
    }
    json.writeEndArray();
    json.writeStringField("unit", series.unit);
    json.writeStringField("axis", series.name.axis().name().toLowerCase(Locale.ROOT));
    json.writeBooleanField("weighted", Boolean.TRUE.equals(series.weighted));
    json.writeStringField("measures", series.measures);
    JsonOut.number(json, "skipped", series.skipped);
    JsonOut.number(json, "dropped", series.dropped);
    json.writeNumberField("empty_windows", series.emptyWindows);
    json.writeNumberField("partial_windows", series.partialWindows);
    Step whole = writeLevels();
    json.writeFieldName("whole");
    write(whole);
    JsonOut.number(json, "mean", whole.mean());
    List<long[]> gaps = new ArrayList<>(whole.seconds() > 0 ? series.covered.holes() : List.of());
    // Its last window may only be a little late.
    if (series.name.axis() != Series.Axis.NUMBER
        && whole.seconds() > 0
        && (double) lastHeard - whole.end() > 1.5 * series.longestWindow) {
      gaps.add(new long[] {whole.end(), lastHeard});
      json.writeFieldName("silent_until");
      time(lastHeard);
    }
    json.writeNumberField("gap_count", gaps.size());
    JsonOut.number(json, "gap_seconds", gaps.stream().mapToDouble(SeriesJson::secondsOf).sum());
    writeSpans("gaps", gaps);
    writeSpans("empty", series.empty.spans());
    writeSpans("partial", series.partial.spans());
    writeEvents("lowest", items.extremesOf(series, PageItems.Role.LOWEST));
    writeEvents("highest", items.extremesOf(series, PageItems.Role.HIGHEST));
    writeAlarms();
    writeWindows();
    writeDetails(Math.max(FEWEST_BINS, Math.min(Census.DEFAULT_BINS, DETAILED_BINS / allDetails)));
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
    for (List<ShownEvent> extreme : List.of(step.lowest(), step.highest())) {
      JsonOut.number(json, extreme.isEmpty() ? null : extreme.get(0).value());
      time(extreme.isEmpty() || !extreme.get(0).timed() ? Event.NO_TIME : extreme.get(0).time());
    }
    Distribution values = step.values();
    int exact = 0;
    for (int level = 0; level < LEVELS.length; level++) {
      JsonOut.number(json, values == null ? null : values.quantile(LEVELS[level]));
      exact |= values != null && values.isExact(LEVELS[level]) ? 1 << level : 0;
    }
    json.writeNumber(exact);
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

  private void writeDistribution(@Nullable Distribution values) throws IOException {
    json.writeStringField(
        "basis", values == null ? null : values.basis().name().toLowerCase(Locale.ROOT));
    writeBins(values == null ? null : values.counts());
  }

  private void writeBins(@Nullable Histogram counts) throws IOException {
    json.writeArrayFieldStart("bins");
    for (int bin = 0; counts != null && bin < counts.bins(); bin++) {
      json.writeStartArray();
      JsonOut.number(json, counts.least(bin));
      JsonOut.number(json, counts.greatest(bin));
      json.writeNumber(counts.count(bin));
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

  private void writeEvents(String key, List<ShownEvent> events) throws IOException {
    json.writeArrayFieldStart(key);
    for (ShownEvent event : events) {
      json.writeStartArray();
      JsonOut.number(json, event.value());
      JsonOut.number(json, event.other() == event.value() ? null : event.other());
      time(event.time());
      json.writeBoolean(event.timed());
      json.writeString(event.flow());
      JsonOut.number(json, event.record() < 0 ? null : event.record());
      time(event.window());
      json.writeEndArray();
    }
    json.writeEndArray();
  }

  private void writeAlarms() throws IOException {
    json.writeArrayFieldStart("alarms");
    for (Map.Entry<Long, Series.Alarm> alarm : series.alarms.entrySet()) {
      json.writeStartObject();
      time("window", alarm.getKey());
      time("time", alarm.getValue().time());
      json.writeStringField("text", alarm.getValue().text());
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  private void writeWindows() throws IOException {
    json.writeArrayFieldStart("windows");
    for (PageItems.OpenedWindow window : items.windowsOf(series)) {
      startSpan(window.start(), window.end(), window.seen());
      json.writeStringField("alarm", window.alarm());
      for (Map.Entry<PageItems.Role, List<ShownEvent>> list : window.items().entrySet()) {
        writeEvents(JsonOut.keyOf(list.getKey()), list.getValue());
      }
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  private void writeDetails(int bins) throws IOException {
    json.writeArrayFieldStart("details");
    for (Step step : series.details.inOrder()) {
      startSpan(step.start(), step.end(), step.seen());
      JsonOut.number(json, "mean", step.mean());
      Distribution values = step.values();
      writeBins(values == null ? null : new Census(bins).snapshot().merge(values.counts()));
      json.writeObjectFieldStart("top");
      for (Map.Entry<String, TopAmounts> field : new TreeMap<>(step.top()).entrySet()) {
        writeAmounts(field.getKey(), field.getValue());
      }
      json.writeEndObject();
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  private void writeAmounts(String field, TopAmounts amounts) throws IOException {
    json.writeObjectFieldStart(field);
    JsonOut.number(json, "mass", amounts.mass());
    JsonOut.number(json, "rest", amounts.rest());
    json.writeBooleanField("certain", amounts.certain());
    json.writeArrayFieldStart("keys");
    for (Map.Entry<String, Bounded> key : amounts.keys().entrySet()) {
      json.writeStartArray();
      json.writeString(key.getKey());
      json.writeNumber((float) key.getValue().estimate());
      JsonOut.number(json, key.getValue().low());
      JsonOut.number(json, key.getValue().high());
      json.writeEndArray();
    }
    json.writeEndArray();
    json.writeEndObject();
  }

  private void startSpan(long start, long end, long seen) throws IOException {
    json.writeStartObject();
    time("start", start);
    time("end", end);
    json.writeNumberField("seen", seen);
  }

  private void time(String key, long nanos) throws IOException {
    json.writeFieldName(key);
    time(nanos);
  }
}
