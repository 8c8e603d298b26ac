package dev.thimble.agent.summary.json;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.thimble.agent.codec.JsonOut;
import dev.thimble.agent.codec.JsonValues;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.ItemJson;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.summary.Stats;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.settings.Numbers;
import dev.thimble.core.estimate.Bounded;
import dev.thimble.core.estimate.Census;
import dev.thimble.core.estimate.Histogram;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The keys {@code stats} and {@code census}, in both directions. */
final class StatsJson {
  private final Map<String, Double> numbers = new HashMap<>();
  private final Map<Double, Bounded> quantiles = new TreeMap<>();
  private @Nullable Long most;
  private @Nullable Items lowest;
  private @Nullable Items highest;
  private @Nullable Histogram census;

  static void writeStats(JsonGenerator json, Report report) throws IOException {
    if (report.summary().tally().min() == null) {
      json.writeNullField("stats");
      return;
    }
    Stats stats = report.summary().stats();
    json.writeObjectFieldStart("stats");
    JsonOut.number(json, "sum", report.sum());
    JsonOut.number(json, "mean", report.mean());
    JsonOut.number(json, "stddev", report.stddev());
    JsonOut.number(json, "last", stats.last());
    writeQuantiles(json, report);
    Stats.Extremes extremes = stats.extremes();
    writeExtremes(json, "lowest", extremes == null ? null : extremes.lowest());
    writeExtremes(json, "highest", extremes == null ? null : extremes.highest());
    // A merge must know how many to keep, which a short window's lists do not show.
    if (extremes != null && extremes.most() > extremes.lowest().size()) {
      json.writeNumberField("extremes", extremes.most());
    }
    json.writeEndObject();
  }

  void readStats(JsonParser json) throws IOException {
    for (String key = JsonValues.firstKey(json); key != null; key = JsonValues.nextKey(json)) {
      switch (key) {
        case "sum", "mean", "stddev", "last" ->
            numbers.put(key, JsonValues.number(json).doubleValue());
        case "quantiles" -> {
          for (String q = JsonValues.firstKey(json); q != null; q = JsonValues.nextKey(json)) {
            Bounded bounds = JsonValues.bounds(json);
            if (bounds != null) {
              quantiles.put(Numbers.real(q), bounds);
            }
          }
        }
        case "lowest" -> lowest = ItemJson.readList(json).items();
        case "highest" -> highest = ItemJson.readList(json).items();
        case "extremes" -> most = JsonValues.whole(json);
        default -> json.skipChildren();
      }
    }
  }

  static void writeCensus(JsonGenerator json, @Nullable Histogram census) throws IOException {
    if (census == null) {
      json.writeNullField("census");
      return;
    }
    json.writeObjectFieldStart("census");
    json.writeNumberField("max_bins", census.maxBins());
    json.writeNumberField("shift", census.shift());
    json.writeArrayFieldStart("bins");
    for (int bin = 0; bin < census.bins(); bin++) {
      json.writeStartArray();
      JsonOut.number(json, census.least(bin));
      if (census.greatest(bin) != census.least(bin)) {
        JsonOut.number(json, census.greatest(bin));
      }
      json.writeNumber(census.count(bin));
      json.writeEndArray();
    }
    json.writeEndArray();
    json.writeEndObject();
  }

  void readCensus(JsonParser json) throws IOException {
    Map<String, Integer> sizes = new HashMap<>();
    List<List<Number>> bins = new ArrayList<>();
    for (String key = JsonValues.firstKey(json); key != null; key = JsonValues.nextKey(json)) {
      switch (key) {
        case "max_bins", "shift" -> sizes.put(key, saturated(JsonValues.whole(json)));
        case "bins" -> {
          JsonValues.require(json, JsonToken.START_ARRAY, "a list");
          while (json.nextToken() != JsonToken.END_ARRAY && bins.size() <= Census.MAX_BINS) {
            bins.add(readBin(json));
          }
          if (bins.size() > Census.MAX_BINS) {
            throw new IllegalArgumentException("its census has too many bins");
          }
        }
        default -> json.skipChildren();
      }
    }
    double[] least = new double[bins.size()];
    double[] greatest = new double[bins.size()];
    long[] counts = new long[bins.size()];
    for (int i = 0; i < counts.length; i++) {
      List<Number> bin = bins.get(i);
      least[i] = bin.get(0).doubleValue();
      greatest[i] = bin.get(bin.size() - 2).doubleValue();
      counts[i] = bin.get(bin.size() - 1).longValue();
    }
    if (sizes.size() < 2) {
      throw new IllegalArgumentException("its census lacks \"max_bins\" or \"shift\"");
    }
    census =
        Histogram.of(
            sizes.getOrDefault("max_bins", 0),
            sizes.getOrDefault("shift", 0),
            least,
            greatest,
            counts);
  }

  /** The quantiles that were published. */
  Map<Double, Bounded> quantiles() {
    return quantiles;
  }

  Stats toStats(Map<String, Long> matches) {
    Double mean = numbers.get("mean");
    Double stddev = numbers.get("stddev");
    return new Stats(
        mean == null || stddev == null
            ? null
            : new Stats.Sums(numbers.getOrDefault("sum", Double.NaN), mean, stddev),
        numbers.get("last"),
        lowest == null || highest == null
            ? null
            : new Stats.Extremes(most == null ? lowest.size() : saturated(most), lowest, highest),
        census,
        matches);
  }

  private static void writeQuantiles(JsonGenerator json, Report report) throws IOException {
    if (report.bounds(0) == null) {
      json.writeNullField("quantiles");
      return;
    }
    json.writeObjectFieldStart("quantiles");
    for (double q : report.levels()) {
      Bounded bounds = Objects.requireNonNull(report.bounds(q));
      json.writeObjectFieldStart(Formatting.plain(q));
      JsonOut.number(json, "estimate", bounds.estimate());
      JsonOut.number(json, "low", bounds.low());
      JsonOut.number(json, "high", bounds.high());
      json.writeEndObject();
    }
    json.writeEndObject();
  }

  private static void writeExtremes(JsonGenerator json, String key, @Nullable Items items)
      throws IOException {
    json.writeFieldName(key);
    if (items == null) {
      json.writeNull();
    } else {
      ItemJson.write(
          json, items, items.has(Field.PROTOCOL_AND_PORTS) ? Subject.PACKETS : Subject.READINGS);
    }
  }

  private static List<Number> readBin(JsonParser json) throws IOException {
    List<Number> bin = new ArrayList<>();
    if (json.hasToken(JsonToken.START_ARRAY)) {
      while (json.nextToken() != JsonToken.END_ARRAY && bin.size() <= 3) {
        bin.add(JsonValues.number(json));
      }
    }
    if (bin.size() < 2 || bin.size() > 3 || bin.get(bin.size() - 1).doubleValue() % 1 != 0) {
      throw new IllegalArgumentException(
          "a bin of its census must be [value, count] or [least, greatest, count]");
    }
    return bin;
  }

  private static int saturated(long number) {
    return (int) Math.max(-1, Math.min(Integer.MAX_VALUE, number));
  }
}
