package dev.thimble.agent.summary.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.codec.JsonOut;
import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.item.ItemJson;
import dev.thimble.agent.statistic.Statistic;
import dev.thimble.agent.statistic.catalog.StatisticCatalog;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.Formatting;
import dev.thimble.core.stream.Guarantee;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.io.Writer;

/**
 * A result as one line of JSON. The keys of {@link Label} and {@link Tally} follow from their
 * enums. {@link ResultReader} reads it back.
 */
public final class ResultJson {

  private static final JsonFactory FACTORY =
      new JsonFactory().disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET);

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
      if (!report.isLean()) {
        writeEstimates(json, report);
      }
      writeStatistics(Statistic.Place.ANSWERS, report, json);
      writeStats(json, report);

      if (payload == Payload.FULL) {
        writeStatistics(Statistic.Place.FULL, report, json);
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
    writeStats(json, report);
    writeStatistics(Statistic.Place.FULL, report, json);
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
    if (design.isNamed()) {
      json.writeStringField("measures", design.valueName());
    }
    if (design.subject().kind() != EventKind.READINGS) {
      json.writeStringField("kind", design.subject().kind().label());
    }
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
        || (guarantee == Guarantee.UNIFORM_SUBSET && design.population() < tally.seen())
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
  }

  private static void writeStatistics(Statistic.Place place, Report report, JsonGenerator json)
      throws IOException {
    for (Statistic statistic : StatisticCatalog.ALL) {
      statistic.writeJson(place, report, json);
    }
  }

  private static void writeStats(JsonGenerator json, Report report) throws IOException {
    if (report.summary().tally().min() == null) {
      json.writeNullField("stats");
      return;
    }
    json.writeObjectFieldStart("stats");
    writeStatistics(Statistic.Place.STATS, report, json);
    json.writeEndObject();
  }
}
