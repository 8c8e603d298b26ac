package dev.thimble.agent.summary.json;

import com.fasterxml.jackson.core.JsonParser;
import dev.thimble.agent.codec.JsonOut;
import dev.thimble.agent.codec.JsonTree;
import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.item.ItemJson;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.query.Talker;
import dev.thimble.agent.statistic.Statistic;
import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.statistic.catalog.StatisticCatalog;
import dev.thimble.agent.statistic.fractions.FractionsStatistic;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.SummaryValidator;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.support.settings.Numbers;
import dev.thimble.core.estimate.Bounded;
import dev.thimble.core.estimate.Fraction;
import dev.thimble.core.stream.SamplerKind;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads what {@link ResultJson} wrote, and passes over keys that it does not know. */
public final class ResultReader {
  private ResultReader() {}

  /** Reads the object at the parser. One that is no result is an IllegalArgumentException. */
  public static Published read(JsonParser parser) throws IOException {
    JsonTree json = JsonTree.read(parser);
    boolean full = !json.get("sample").isNull();
    required(json, "sampler");
    required(json, json.has("stats") ? "seen" : "sample");
    Label label = readLabel(json);
    Tally tally = readTally(json);
    Items items = ItemJson.read(json.get("sample"));
    Summary summary =
        new Summary(label, readDesign(json, items.size(), tally.seen()), tally, Stats.NONE, items);
    for (Statistic statistic : StatisticCatalog.ALL) {
      summary = summary.withStats(summary.stats().with(statistic.readJson(json, summary.totals())));
    }
    // An exact share of weight, or of recent events, is no count of events.
    if (!summary.describesAllEvents()) {
      summary = summary.withStats(summary.stats().without(FractionsStatistic.INSTANCE));
    }
    if (full && json.get("size").whole(items.size()) != items.size()) {
      throw new IllegalArgumentException("its \"size\" is not the length of its sample");
    }
    return new Published(
        full ? SummaryValidator.require(summary) : SummaryValidator.requireStats(summary),
        full ? Payload.FULL : Payload.SUMMARY,
        readQuantiles(json),
        readTop(json));
  }

  private static Label readLabel(JsonTree json) {
    long seedTag;
    try {
      seedTag = Long.parseUnsignedLong(json.get("seed_tag").text("0"), 16);
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException("\"seed_tag\" must be hexadecimal", e);
    }
    JsonTree start = json.get("start");
    JsonTree end = json.get("end");
    Label label =
        Label.of(json.get("entropy").text("unknown"), seedTag)
            .withSpan(start.time(), end.time(), start.isZoned() && end.isZoned());
    for (Label.Tag tag : Label.Tag.values()) {
      JsonTree text = json.get(JsonOut.keyOf(tag));
      if (!text.isNull() || (tag == Label.Tag.KEY && json.has("key"))) {
        label = label.with(tag, text.text(Label.NULL_KEY));
      }
    }
    for (Label.Flag flag : Label.Flag.values()) {
      label = label.with(flag, json.get(JsonOut.keyOf(flag)).flag());
    }
    return label;
  }

  private static Tally readTally(JsonTree json) {
    JsonTree min = json.get("min");
    JsonTree max = json.get("max");
    Tally tally =
        Tally.of(
            required(json, "seen").whole(),
            0,
            0,
            min.isNull() ? null : min.number(),
            max.isNull() ? null : max.number());
    for (Tally.Counter counter : Tally.Counter.values()) {
      JsonTree count = json.get(JsonOut.keyOf(counter));
      tally = count.isNull() ? tally : tally.with(counter, count.whole());
    }
    return tally;
  }

  private static Design readDesign(JsonTree json, int size, long seen) {
    SamplerKind kind = SamplerKind.named(json.get("sampler").text());
    Subject subject =
        size == 0 ? Subject.READINGS : ItemJson.subjectOf(json.get("sample").elements().get(0));
    if (subject == Subject.READINGS && (size > 0 || kind.hasSlots())) {
      subject = Subject.of(EventKind.named(json.get("kind").text(subject.label())));
    } else if (size == 0) {
      subject = Subject.IDS;
    }
    double threshold = json.get("log_threshold").real(Double.POSITIVE_INFINITY);
    long population =
        switch (kind.guarantee()) {
          case UNIFORM_SUBSET -> json.get("population").whole(seen);
          case INDEPENDENT_DRAWS -> required(json, "total_weight").whole();
          case RECENT_SUBSET -> required(json, "population").whole();
          case WEIGHTED_SUBSET -> threshold == Double.POSITIVE_INFINITY ? size : Design.MORE;
          case DISTINCT_VALUES -> json.get("population").whole(Design.MORE);
        };
    JsonTree sketch = json.get("sketch");
    return new Design(
        kind,
        subject,
        json.get("measures").text(json.get("column").text(Design.UNNAMED)),
        population,
        threshold,
        sketch.isNull() ? null : Base64.getDecoder().decode(sketch.text()));
  }

  private static Map<Double, Bounded> readQuantiles(JsonTree json) {
    Map<Double, Bounded> quantiles = new TreeMap<>();
    for (JsonTree quantile : json.get("stats").get("quantiles").members()) {
      Bounded bounds = quantile.bounds();
      if (bounds != null) {
        quantiles.put(Numbers.real(quantile.key()), bounds);
      }
    }
    return quantiles;
  }

  private static Map<String, List<Talker>> readTop(JsonTree json) {
    Map<String, List<Talker>> top = new LinkedHashMap<>();
    for (JsonTree field : json.get("top").members()) {
      List<Talker> talkers = new ArrayList<>();
      for (JsonTree talker : field.elements()) {
        Fraction share =
            new Fraction(
                talker.get("estimate").real(0),
                talker.get("low").real(0),
                talker.get("high").real(1));
        talkers.add(new Talker(talker.get("key").text(""), share));
      }
      top.put(field.key(), talkers);
    }
    return top;
  }

  private static JsonTree required(JsonTree json, String key) {
    if (json.get(key).isNull()) {
      throw new IllegalArgumentException("it has no \"" + key + "\"");
    }
    return json.get(key);
  }
}
