package dev.thimble.agent.summary;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.thimble.agent.event.Event;
import dev.thimble.core.stream.SamplerKind;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads back one window as {@code ReportJson} wrote it. Unknown keys are passed over. */
public final class WindowJson {
  /** JSON does not say which column its values came from. */
  public static final String UNNAMED = "value";

  private final Map<String, String> texts = new HashMap<>();
  private final Map<String, Long> counts = new HashMap<>();
  private final Map<String, Number> numbers = new HashMap<>();
  private @Nullable List<ItemJson> sample;
  private byte @Nullable [] sketch;
  private boolean zoned = true;
  private boolean partial;

  private WindowJson() {}

  /** Reads the object at the parser. One that is no window is an IllegalArgumentException. */
  public static Summary read(JsonParser json) throws IOException {
    JsonValues.require(json, JsonToken.START_OBJECT, "an object");
    WindowJson window = new WindowJson();
    for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
      if (json.nextToken() != JsonToken.VALUE_NULL) {
        window.readValue(key, json);
      }
    }
    return SummaryValidator.require(window.toSummary());
  }

  private void readValue(String key, JsonParser json) throws IOException {
    switch (key) {
      case "id", "device", "stream", "sampler", "entropy", "seed_tag" ->
          texts.put(key, JsonValues.text(json));
      case "seen",
          "skipped",
          "dropped",
          "size",
          "random_bits",
          "state_bits",
          "total_weight",
          "population" ->
          counts.put(key, JsonValues.whole(json));
      case "min", "max", "log_threshold" -> numbers.put(key, JsonValues.number(json));
      case "start", "end" -> {
        counts.put(key, JsonValues.time(json));
        zoned = JsonValues.isZoned(json);
      }
      case "partial" -> partial = json.getBooleanValue();
      case "sketch" -> sketch = json.getBinaryValue();
      case "sample" -> {
        JsonValues.require(json, JsonToken.START_ARRAY, "a list");
        sample = new ArrayList<>();
        while (json.nextToken() != JsonToken.END_ARRAY) {
          sample.add(new ItemJson(json));
        }
      }
      default -> json.skipChildren();
    }
  }

  private Summary toSummary() {
    String sampler = texts.get("sampler");
    if (sampler == null || sample == null) {
      throw lacks(sampler == null ? "sampler" : "sample");
    }
    SamplerKind kind = SamplerKind.named(sampler);
    Subject subject = kind.hasSlots() ? Subject.READINGS : Subject.IDS;
    subject = sample.isEmpty() ? subject : sample.get(0).subject();
    Items items = new Items(sample.size());
    for (int item = 0; item < items.size(); item++) {
      sample.get(item).copyTo(items, item, subject);
    }
    if (counts.getOrDefault("size", (long) items.size()) != items.size()) {
      throw new IllegalArgumentException("its \"size\" is not the length of its sample");
    }
    Tally tally =
        new Tally(
            required("seen"),
            counts.getOrDefault("skipped", 0L),
            counts.getOrDefault("dropped", 0L),
            counts.getOrDefault("random_bits", 0L),
            counts.getOrDefault("state_bits", 0L),
            numbers.get("min"),
            numbers.get("max"));
    return new Summary(label(), design(kind, subject, items.size()), tally, items);
  }

  private Design design(SamplerKind kind, Subject subject, int size) {
    double threshold =
        numbers.getOrDefault("log_threshold", Double.POSITIVE_INFINITY).doubleValue();
    long population =
        switch (kind.guarantee()) {
          case UNIFORM_SUBSET -> required("seen");
          case INDEPENDENT_DRAWS -> required("total_weight");
          case RECENT_SUBSET -> required("population");
          case WEIGHTED_SUBSET -> threshold == Double.POSITIVE_INFINITY ? size : Design.MORE;
          case DISTINCT_VALUES -> counts.getOrDefault("population", Design.MORE);
        };
    return new Design(kind, subject, UNNAMED, population, threshold, sketch);
  }

  private Label label() {
    long seedTag;
    try {
      seedTag = Long.parseUnsignedLong(texts.getOrDefault("seed_tag", "0"), 16);
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException("\"seed_tag\" must be hexadecimal", e);
    }
    return Label.of(texts.getOrDefault("entropy", "unknown"), seedTag)
        .withId(texts.get("id"))
        .withNames(texts.get("device"), texts.get("stream"))
        .withSpan(
            counts.getOrDefault("start", Event.NO_TIME),
            counts.getOrDefault("end", Event.NO_TIME),
            zoned)
        .withPartial(partial);
  }

  private long required(String key) {
    Long count = counts.get(key);
    if (count == null) {
      throw lacks(key);
    }
    return count;
  }

  private static IllegalArgumentException lacks(String key) {
    return new IllegalArgumentException("it has no \"" + key + "\"");
  }
}
