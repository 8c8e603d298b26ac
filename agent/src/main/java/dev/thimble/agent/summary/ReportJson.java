package dev.thimble.agent.summary;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.FlowField;
import dev.thimble.agent.support.Formatting;
import dev.thimble.core.estimate.Fraction;
import dev.thimble.core.stream.Guarantee;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A report as one line of JSON, with all that a later query or merge needs. */
public final class ReportJson {
  private static final JsonFactory FACTORY =
      new JsonFactory().disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET);

  private final JsonGenerator json;
  private final Report report;
  private final Summary summary;

  private ReportJson(JsonGenerator json, Report report) {
    this.json = json;
    this.report = report;
    summary = report.summary();
  }

  /** Writes the line with its line feed, and flushes. */
  public static void write(Report report, Writer out) {
    try (JsonGenerator json = FACTORY.createGenerator(out)) {
      new ReportJson(json, report).writeObject();
      json.writeRaw('\n');
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The line, with its line feed. */
  public static String line(Report report) {
    StringWriter text = new StringWriter();
    write(report, text);
    return text.toString();
  }

  private void writeObject() throws IOException {
    Tally tally = summary.tally();
    json.writeStartObject();
    writeLabel(summary.label());
    json.writeStringField("sampler", summary.design().kind().label());
    json.writeStringField("entropy", summary.label().entropy());
    json.writeNumberField("seen", tally.seen());
    json.writeNumberField("skipped", tally.skipped());
    json.writeNumberField("dropped", tally.dropped());
    json.writeNumberField("size", summary.items().size());
    json.writeNumberField("random_bits", tally.randomBits());
    json.writeNumberField("state_bits", tally.stateBits());
    writeDesign(summary.design());
    writeNumber("min", tally.min());
    writeNumber("max", tally.max());
    writeEstimates();
    json.writeArrayFieldStart("sample");
    Flow flow = new Flow();
    for (int item = 0; item < summary.items().size(); item++) {
      writeItem(summary.items(), item, summary.items().flow(item, flow));
    }
    json.writeEndArray();
    byte[] sketch = summary.design().sketch();
    if (sketch != null && summary.label().id() != null) {
      json.writeBinaryField("sketch", sketch);
    }
    json.writeEndObject();
  }

  private void writeLabel(Label label) throws IOException {
    writeIfPresent("device", label.device());
    writeIfPresent("stream", label.stream());
    writeIfPresent("id", label.id());
    writeTime("start", label.start(), label.zoned());
    writeTime("end", label.end(), label.zoned());
    if (label.partial()) {
      json.writeBooleanField("partial", true);
    }
    if (label.id() != null && label.seedTag() != 0) {
      json.writeStringField("seed_tag", Long.toHexString(label.seedTag()));
    }
  }

  private void writeDesign(Design design) throws IOException {
    Guarantee guarantee = design.kind().guarantee();
    if (guarantee == Guarantee.INDEPENDENT_DRAWS) {
      json.writeNumberField("total_weight", design.population());
    } else if (guarantee == Guarantee.RECENT_SUBSET
        || (guarantee == Guarantee.DISTINCT_VALUES && design.population() != Design.MORE)) {
      json.writeNumberField("population", design.population());
    } else if (Double.isFinite(design.logThreshold())) {
      json.writeNumberField("log_threshold", design.logThreshold());
    }
  }

  private void writeEstimates() throws IOException {
    json.writeFieldName("quantiles");
    if (report.hasQuantiles()) {
      json.writeStartObject();
      for (Double q : Report.QUANTILES) {
        writeNumber(q.toString(), report.quantile(q));
      }
      json.writeEndObject();
    } else {
      json.writeNull();
    }
    Double rankError = report.rankError();
    writeShare("rank_error", rankError);
    json.writeNumberField("confidence", report.confidence());
    json.writeObjectFieldStart("fractions");
    Set<String> written = new HashSet<>();
    for (Query query : report.queries()) {
      if (written.add(query.text())) {
        Fraction fraction = report.fraction(query);
        json.writeObjectFieldStart(query.text());
        writeShare("estimate", fraction == null ? null : fraction.estimate());
        writeShare("low", fraction == null || rankError == null ? null : fraction.low());
        writeShare("high", fraction == null || rankError == null ? null : fraction.high());
        json.writeEndObject();
      }
    }
    json.writeEndObject();
  }

  private void writeItem(Items items, int item, Flow flow) throws IOException {
    Subject subject = summary.design().subject();
    json.writeStartObject();
    if (items.has(Field.INDEX)) {
      json.writeNumberField("index", items.get(Field.INDEX, item));
    }
    writeTime("time", items.get(Field.TIME, item), items.get(Field.ZONED, item) != 0);
    if (subject.isNumeric()) {
      writeNumber("value", items.number(item));
    } else {
      json.writeStringField("value", subject.text(flow));
    }
    if (items.has(Field.COUNT)) {
      json.writeNumberField("count", items.get(Field.COUNT, item));
    }
    if (items.has(Field.WEIGHT)) {
      writeNumber("weight", items.getReal(Field.WEIGHT, item));
    }
    if (items.has(Field.LOG_KEY)) {
      json.writeNumberField("log_key", items.getReal(Field.LOG_KEY, item));
    }
    if (subject.hasFlow()) {
      writeFlow(flow);
    } else if (!subject.isNumeric()) {
      json.writeStringField(subject == Subject.SRC ? "src" : "dst", subject.text(flow));
    }
    json.writeEndObject();
  }

  private void writeFlow(Flow flow) throws IOException {
    json.writeStringField("proto", FlowField.PROTO.of(flow));
    json.writeStringField("src", FlowField.SRC.of(flow));
    json.writeStringField("dst", FlowField.DST.of(flow));
    writeNumber("src_port", flow.srcPort() < 0 ? null : flow.srcPort());
    writeNumber("dst_port", flow.dstPort() < 0 ? null : flow.dstPort());
  }

  private void writeIfPresent(String key, @Nullable String text) throws IOException {
    if (text != null) {
      json.writeStringField(key, text);
    }
  }

  private void writeTime(String key, long time, boolean zoned) throws IOException {
    writeIfPresent(key, time == Event.NO_TIME ? null : Formatting.time(time, zoned));
  }

  private void writeNumber(String key, @Nullable Number number) throws IOException {
    json.writeFieldName(key);
    json.writeRawValue(number == null ? "null" : Formatting.number(number));
  }

  private void writeShare(String key, @Nullable Double share) throws IOException {
    json.writeFieldName(key);
    json.writeRawValue(String.valueOf(share));
  }
}
