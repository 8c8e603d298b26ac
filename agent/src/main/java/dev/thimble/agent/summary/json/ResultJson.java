package dev.thimble.agent.summary.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.thimble.agent.codec.JsonOut;
import dev.thimble.agent.codec.JsonValues;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.item.ItemJson;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.query.Query;
import dev.thimble.agent.query.Talker;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.SummaryValidator;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.Formatting;
import dev.thimble.core.estimate.Bounded;
import dev.thimble.core.estimate.Fraction;
import dev.thimble.core.stream.Guarantee;
import dev.thimble.core.stream.SamplerKind;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A result as one line of JSON, in both directions. The keys of {@link Label} and {@link Tally}
 * follow from their enums. A reader passes over keys that it does not know.
 */
public final class ResultJson {
  /** JSON says which column its values came from only if there were several. */
  public static final String UNNAMED = "value";

  private static final JsonFactory FACTORY =
      new JsonFactory().disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET);

  private final StatsJson stats = new StatsJson();
  private final Map<String, String> texts = new HashMap<>();
  private final Map<String, Long> wholes = new HashMap<>();
  private final Map<String, Number> numbers = new HashMap<>();
  private final Map<String, Double> exactShares = new LinkedHashMap<>();
  private final Map<String, List<Talker>> top = new LinkedHashMap<>();
  private final Map<Tally.Counter, Long> counts = new EnumMap<>(Tally.Counter.class);
  private Label label = Label.of("", 0);
  private ItemJson.@Nullable Listed sample;
  private byte @Nullable [] sketch;
  private boolean zoned = true;
  private boolean hasStats;

  private ResultJson() {}

  /** The full line, with its line feed. */
  public static String line(Report report) {
    return line(report, Payload.FULL);
  }

  /** The line, with its line feed. */
  public static String line(Report report, Payload payload) {
    StringWriter text = new StringWriter();
    write(report, payload, text);
    return text.toString();
  }

  /** Writes the line with its line feed, and flushes. */
  public static void write(Report report, Payload payload, Writer out) {
    Summary summary = report.summary();
    try (JsonGenerator json = FACTORY.createGenerator(out)) {
      json.writeStartObject();
      writeLabel(json, summary.label());
      writeCounts(json, summary);
      writeEstimates(json, report);
      StatsJson.writeStats(json, report);
      writeTop(json, report);
      if (payload == Payload.FULL) {
        StatsJson.writeCensus(json, summary.stats().census());
        json.writeFieldName("sample");
        ItemJson.write(json, summary.items(), summary.design().subject());
        byte[] sketch = summary.design().sketch();
        if (sketch != null && summary.label().id() != null) {
          json.writeBinaryField("sketch", sketch);
        }
      }
      json.writeEndObject();
      json.writeRaw('\n');
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Writes {@code stats} and {@code census} alone, into an open object. */
  public static void writeCounted(JsonGenerator json, Report report) throws IOException {
    StatsJson.writeStats(json, report);
    StatsJson.writeCensus(json, report.summary().stats().census());
  }

  /** Reads the object at the parser. One that is no result is an IllegalArgumentException. */
  public static Published read(JsonParser json) throws IOException {
    JsonValues.require(json, JsonToken.START_OBJECT, "an object");
    ResultJson result = new ResultJson();
    for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
      result.hasStats |= key.equals("stats");
      if (json.nextToken() != JsonToken.VALUE_NULL) {
        result.readValue(key, json);
      } else if (key.equals("key")) {
        result.label = result.label.with(Label.Tag.KEY, Label.NULL_KEY);
      }
    }
    return result.toPublished();
  }

  private static void writeLabel(JsonGenerator json, Label label) throws IOException {
    for (Label.Tag tag : Label.Tag.values()) {
      String text = label.tags().get(tag);
      if (text != null) {
        json.writeStringField(
            JsonOut.keyOf(tag), tag == Label.Tag.KEY && text.isEmpty() ? null : text);
      }
    }
    JsonOut.time(json, "start", label.start(), label.zoned());
    JsonOut.time(json, "end", label.end(), label.zoned());
    for (Label.Flag flag : Label.Flag.values()) {
      if (label.flags().contains(flag)) {
        json.writeBooleanField(JsonOut.keyOf(flag), true);
      }
    }
    if (label.id() != null && label.seedTag() != 0) {
      json.writeStringField("seed_tag", Long.toHexString(label.seedTag()));
    }
  }

  private static void writeCounts(JsonGenerator json, Summary summary) throws IOException {
    Design design = summary.design();
    Tally tally = summary.tally();
    json.writeStringField("sampler", design.kind().label());
    json.writeStringField("entropy", summary.label().entropy());
    for (Tally.Counter counter : Tally.Counter.values()) {
      if (counter == Tally.Counter.RANDOM_BITS) {
        json.writeNumberField("size", summary.items().size());
      }
      if (tally.counts().containsKey(counter)) {
        json.writeNumberField(JsonOut.keyOf(counter), tally.get(counter));
      }
    }
    Guarantee guarantee = design.kind().guarantee();
    if (guarantee == Guarantee.INDEPENDENT_DRAWS) {
      json.writeNumberField("total_weight", design.population());
    } else if (guarantee == Guarantee.RECENT_SUBSET
        || (guarantee == Guarantee.DISTINCT_VALUES && design.population() != Design.MORE)) {
      json.writeNumberField("population", design.population());
    } else if (Double.isFinite(design.logThreshold())) {
      json.writeNumberField("log_threshold", design.logThreshold());
    }
    JsonOut.number(json, "min", tally.min());
    JsonOut.number(json, "max", tally.max());
  }

  private static void writeEstimates(JsonGenerator json, Report report) throws IOException {
    json.writeFieldName("quantiles");
    if (report.hasQuantiles()) {
      json.writeStartObject();
      for (double q : report.levels()) {
        JsonOut.number(json, Formatting.plain(q), report.quantile(q));
      }
      json.writeEndObject();
    } else {
      json.writeNull();
    }
    JsonOut.share(json, "rank_error", report.rankError());
    json.writeNumberField("confidence", report.confidence());
    json.writeObjectFieldStart("fractions");
    for (Query query : report.queries()) {
      json.writeObjectFieldStart(query.text());
      writeShare(json, report.fraction(query), report.hasBounds());
      json.writeEndObject();
    }
    json.writeEndObject();
  }

  private static void writeTop(JsonGenerator json, Report report) throws IOException {
    if (report.questions().top().isEmpty()) {
      return;
    }
    json.writeObjectFieldStart("top");
    for (String field : report.questions().top()) {
      json.writeArrayFieldStart(field);
      for (Talker talker : report.top(field)) {
        json.writeStartObject();
        json.writeStringField("key", talker.key());
        writeShare(json, talker.share(), report.hasBounds());
        json.writeEndObject();
      }
      json.writeEndArray();
    }
    json.writeEndObject();
  }

  private static void writeShare(JsonGenerator json, @Nullable Fraction share, boolean bounded)
      throws IOException {
    JsonOut.share(json, "estimate", share == null ? null : share.estimate());
    JsonOut.share(json, "low", share == null || !bounded ? null : share.low());
    JsonOut.share(json, "high", share == null || !bounded ? null : share.high());
  }

  private void readValue(String key, JsonParser json) throws IOException {
    switch (key) {
      case "sampler", "entropy", "seed_tag" -> texts.put(key, JsonValues.text(json));
      case "size", "total_weight", "population" -> wholes.put(key, JsonValues.whole(json));
      case "min", "max", "log_threshold" -> numbers.put(key, JsonValues.number(json));
      case "start", "end" -> {
        wholes.put(key, JsonValues.time(json));
        zoned = JsonValues.isZoned(json);
      }
      case "fractions" -> readFractions(json);
      case "stats" -> stats.readStats(json);
      case "top" -> readTop(json);
      case "census" -> stats.readCensus(json);
      case "sample" -> sample = ItemJson.readList(json);
      case "sketch" -> sketch = json.getBinaryValue();
      default -> readDeclared(key, json);
    }
  }

  private void readDeclared(String key, JsonParser json) throws IOException {
    Label.Tag tag = JsonOut.named(Label.Tag.values(), key);
    Label.Flag flag = JsonOut.named(Label.Flag.values(), key);
    Tally.Counter counter = JsonOut.named(Tally.Counter.values(), key);
    if (tag != null) {
      label = label.with(tag, JsonValues.text(json));
    } else if (flag != null) {
      label = label.with(flag, json.getBooleanValue());
    } else if (counter != null) {
      counts.put(counter, JsonValues.whole(json));
    } else {
      json.skipChildren();
    }
  }

  // A share that leaves no doubt gives its count back.
  private void readFractions(JsonParser json) throws IOException {
    for (String text = JsonValues.firstKey(json); text != null; text = JsonValues.nextKey(json)) {
      Bounded share = JsonValues.bounds(json);
      if (share != null && share.low() == share.high()) {
        exactShares.put(Query.parse(text).key(), share.low());
      }
    }
  }

  private void readTop(JsonParser json) throws IOException {
    for (String field = JsonValues.firstKey(json);
        field != null;
        field = JsonValues.nextKey(json)) {
      JsonValues.require(json, JsonToken.START_ARRAY, "a list");
      List<Talker> talkers = new ArrayList<>();
      while (json.nextToken() != JsonToken.END_ARRAY) {
        String name = "";
        Map<String, Double> parts = new HashMap<>();
        for (String key = JsonValues.firstKey(json); key != null; key = JsonValues.nextKey(json)) {
          switch (key) {
            case "key" -> name = JsonValues.text(json);
            case "estimate", "low", "high" -> parts.put(key, JsonValues.number(json).doubleValue());
            default -> json.skipChildren();
          }
        }
        talkers.add(
            new Talker(
                name,
                new Fraction(
                    parts.getOrDefault("estimate", 0.0),
                    parts.getOrDefault("low", 0.0),
                    parts.getOrDefault("high", 1.0))));
      }
      top.put(field, talkers);
    }
  }

  private Published toPublished() {
    String sampler = texts.get("sampler");
    if (sampler == null
        || (sample == null && !hasStats)
        || !counts.containsKey(Tally.Counter.SEEN)) {
      throw lacks(sampler == null ? "sampler" : sample == null && !hasStats ? "sample" : "seen");
    }
    SamplerKind kind = SamplerKind.named(sampler);
    Items items = sample == null ? new Items(0) : sample.items();
    Subject subject = sample == null ? null : sample.subject();
    subject = subject != null ? subject : kind.hasSlots() ? Subject.READINGS : Subject.IDS;
    Tally tally = new Tally(counts, numbers.get("min"), numbers.get("max")).plusLosses(0, 0);
    tally = tally.plus(Tally.Counter.RANDOM_BITS, 0).plus(Tally.Counter.STATE_BITS, 0);
    Map<String, Long> matches = new LinkedHashMap<>();
    Summary summary =
        new Summary(
            toLabel(),
            toDesign(kind, subject, items.size(), tally.seen()),
            tally,
            stats.toStats(matches),
            items);
    for (Map.Entry<String, Double> share : exactShares.entrySet()) {
      if (summary.describesAllEvents()) {
        matches.put(share.getKey(), Math.round(share.getValue() * tally.seen()));
      }
    }
    if (sample == null) {
      SummaryValidator.requireStats(summary.stats(), tally);
      return new Published(summary, Payload.SUMMARY, stats.quantiles(), top);
    }
    if (wholes.getOrDefault("size", (long) items.size()) != items.size()) {
      throw new IllegalArgumentException("its \"size\" is not the length of its sample");
    }
    return new Published(SummaryValidator.require(summary), Payload.FULL, stats.quantiles(), top);
  }

  private Design toDesign(SamplerKind kind, Subject subject, int size, long seen) {
    double threshold =
        numbers.getOrDefault("log_threshold", Double.POSITIVE_INFINITY).doubleValue();
    long population =
        switch (kind.guarantee()) {
          case UNIFORM_SUBSET -> seen;
          case INDEPENDENT_DRAWS -> required("total_weight");
          case RECENT_SUBSET -> required("population");
          case WEIGHTED_SUBSET -> threshold == Double.POSITIVE_INFINITY ? size : Design.MORE;
          case DISTINCT_VALUES -> wholes.getOrDefault("population", Design.MORE);
        };
    return new Design(
        kind,
        subject,
        Objects.requireNonNullElse(label.column(), UNNAMED),
        population,
        threshold,
        sketch);
  }

  private Label toLabel() {
    long seedTag;
    try {
      seedTag = Long.parseUnsignedLong(texts.getOrDefault("seed_tag", "0"), 16);
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException("\"seed_tag\" must be hexadecimal", e);
    }
    return new Label(
        label.tags(),
        wholes.getOrDefault("start", Event.NO_TIME),
        wholes.getOrDefault("end", Event.NO_TIME),
        zoned,
        label.flags(),
        texts.getOrDefault("entropy", "unknown"),
        seedTag,
        List.of());
  }

  private long required(String key) {
    Long count = wholes.get(key);
    if (count == null) {
      throw lacks(key);
    }
    return count;
  }

  private static IllegalArgumentException lacks(String key) {
    return new IllegalArgumentException("it has no \"" + key + "\"");
  }
}
