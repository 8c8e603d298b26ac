package dev.thimble.agent.run.status;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.codec.JsonOut;
import dev.thimble.agent.output.Status;
import dev.thimble.agent.output.Status.OutputCounts;
import dev.thimble.agent.output.Status.StreamCounts;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.Printable;
import java.io.EOFException;
import java.io.IOException;
import java.io.StringWriter;

/**
 * How the running agent is, with a line for each stream and output.
 *
 * @param well whether no source and no output is failing
 * @param text the lines for a person
 * @param json the same as JSON Lines
 */
public record StatusReport(boolean well, String text, String json) {
  // Neither form can hold it.
  private static final String SEPARATOR = "\0";

  static StatusReport of(Status status) throws IOException {
    boolean well = true;
    StringBuilder text = new StringBuilder();
    StringWriter lines = new StringWriter();
    try (JsonGenerator json = new JsonFactory().setRootValueSeparator("").createGenerator(lines)) {
      for (StreamCounts stream : status.streams()) {
        well &= !stream.health().failing();
        text.append(line("stream " + stream.name(), stream.health(), describe(stream)));
        write(json, stream);
      }
      for (OutputCounts output : status.outputs()) {
        well &= !output.health().failing();
        text.append(line("output " + output.name(), output.health(), describe(output)));
        write(json, output);
      }
    }
    return new StatusReport(well, text.toString(), lines.toString());
  }

  static StatusReport parse(String answer) throws EOFException {
    String[] parts = answer.split(SEPARATOR, -1);
    if (parts.length < 4) {
      throw new EOFException("its answer is cut off");
    }
    return new StatusReport(Boolean.parseBoolean(parts[0]), parts[1], parts[2]);
  }

  /** As it goes over the socket. */
  @Override
  public String toString() {
    return well + SEPARATOR + text + SEPARATOR + json + SEPARATOR;
  }

  private static String line(String part, FaultLog.Health health, String counts) {
    String error =
        health.lastError() == null
            ? ""
            : (health.failing() ? "; " : "; last error: ") + health.lastError();
    return (health.failing() ? "FAIL  " : "ok    ")
        + Printable.of(part + ": " + counts + error)
        + "\n";
  }

  private static String describe(StreamCounts stream) {
    String last =
        Double.isNaN(stream.lastValue())
            ? "no reading yet"
            : Formatting.number(stream.lastValue())
                + ", "
                + Formatting.plain(ageOf(stream))
                + " s ago";
    return last
        + "; "
        + Formatting.grouped(stream.seen())
        + " seen, "
        + Formatting.grouped(stream.skipped())
        + " skipped, "
        + Formatting.grouped(stream.dropped())
        + " dropped, "
        + Formatting.counted(stream.windows(), "window");
  }

  private static String describe(OutputCounts output) {
    Status.BudgetUse budget = output.budget();
    String sent =
        output.sentBytes() == 0 ? "" : "; sent " + Formatting.bytes((double) output.sentBytes());
    if (budget != null) {
      sent =
          "; sent "
              + Formatting.bytes((double) budget.spent())
              + " of "
              + Formatting.bytes((double) budget.bytes())
              + " in "
              + budget.span();
    }
    return Formatting.counted(output.taken(), "window")
        + " taken, "
        + output.waiting()
        + " waiting, "
        + output.dropped()
        + " dropped"
        + sent;
  }

  private static void write(JsonGenerator json, StreamCounts stream) throws IOException {
    start(json, "stream", stream.name(), stream.health());
    JsonOut.number(json, "last_value", stream.lastValue());
    JsonOut.number(
        json, "last_age_seconds", Double.isNaN(stream.lastValue()) ? Double.NaN : ageOf(stream));
    json.writeNumberField("seen", stream.seen());
    json.writeNumberField("skipped", stream.skipped());
    json.writeNumberField("dropped", stream.dropped());
    json.writeNumberField("failures", stream.failures());
    json.writeNumberField("windows", stream.windows());
    json.writeEndObject();
    json.writeRaw('\n');
  }

  private static void write(JsonGenerator json, OutputCounts output) throws IOException {
    start(json, "output", output.name(), output.health());
    json.writeNumberField("windows", output.taken());
    json.writeNumberField("waiting", output.waiting());
    json.writeNumberField("dropped", output.dropped());
    json.writeNumberField("set_aside", output.setAside());
    json.writeNumberField("sent_bytes", output.sentBytes());
    Status.BudgetUse budget = output.budget();
    if (budget != null) {
      json.writeNumberField("budget_bytes", budget.bytes());
      json.writeStringField("budget_span", budget.span());
      json.writeNumberField("budget_spent_bytes", budget.spent());
    }
    json.writeEndObject();
    json.writeRaw('\n');
  }

  private static void start(JsonGenerator json, String part, String name, FaultLog.Health health)
      throws IOException {
    json.writeStartObject();
    json.writeStringField("part", part);
    json.writeStringField("name", name);
    json.writeBooleanField("ok", !health.failing());
    json.writeStringField("last_error", health.lastError());
  }

  private static double ageOf(StreamCounts stream) {
    return Math.rint((double) stream.lastAgeNanos() / 1e8) / 10;
  }
}
