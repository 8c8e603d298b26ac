package dev.thimble.agent.cli;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.Traces;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.text.Description;
import dev.thimble.agent.support.Printable;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Instant;
import java.util.List;

/** {@code thimble-agent inspect}. */
final class InspectCommand implements Subcommand {
  private static final Setting<Boolean> JSON = Setting.toggle("json", "Print one JSON object.");

  @Override
  public String name() {
    return "inspect";
  }

  @Override
  public String description() {
    return "Says how a file would be read, and gives the flags that leave nothing to a guess.";
  }

  @Override
  public Operands operands() {
    return new Operands("FILE", "A file, or - for standard input.", true);
  }

  @Override
  public List<Setting<?>> flags() {
    return Settings.concat(ReadOptions.SETTINGS, List.of(JSON));
  }

  @Override
  public void run(Settings flags, List<String> files, PrintWriter out, PrintWriter err)
      throws IOException {
    for (String file : files) {
      try (EventReader reader = Traces.open(file, ReadOptions.of(flags))) {
        Events events = new Events(reader);
        Description description = Description.read(reader, events);
        if (flags.has(JSON)) {
          out.println(json(description, events));
        } else {
          out.println(
              Printable.of(Traces.nameOf(file))
                  + ": "
                  + events.seen
                  + " events, "
                  + reader.skipped()
                  + " skipped"
                  + (events.first().isEmpty()
                      ? ""
                      : ", from " + events.first() + " to " + events.last()));
          description.lines().forEach(line -> out.println("  " + line));
        }
      }
    }
  }

  /** Counts a reader's events, and keeps the first and the last time. */
  private static final class Events implements Runnable {
    private final EventReader reader;
    private long seen;
    private long first = Event.NO_TIME;
    private long last = Event.NO_TIME;

    Events(EventReader reader) {
      this.reader = reader;
    }

    @Override
    public void run() {
      seen++;
      long stamp = reader.time();
      last = stamp == Event.NO_TIME ? last : stamp;
      first = first == Event.NO_TIME ? stamp : first;
    }

    String first() {
      return spell(first);
    }

    String last() {
      return spell(last);
    }

    private String spell(long stamp) {
      long time = reader.timeline().settle(stamp);
      String text = time == Event.NO_TIME ? "" : Instant.ofEpochSecond(0, time).toString();
      return reader.timeline().zoned() ? text : text.replace("Z", "");
    }
  }

  private static String json(Description description, Events events) throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = new JsonFactory().createGenerator(text)) {
      json.writeStartObject();
      json.writeStringField("layout", description.layout());
      json.writeNumberField("seen", events.seen);
      json.writeNumberField("skipped", events.reader.skipped());
      json.writeArrayFieldStart("columns");
      for (Description.Field column : description.columns()) {
        json.writeStartObject();
        json.writeStringField("name", column.name());
        json.writeStringField("role", column.role());
        json.writeStringField("unit", column.unit());
        writeTexts(json, "first", column.first());
        json.writeEndObject();
      }
      json.writeEndArray();
      json.writeStringField("times", description.times());
      if (!events.first().isEmpty()) {
        json.writeStringField("start", events.first());
        json.writeStringField("end", events.last());
      }
      json.writeArrayFieldStart("passed");
      for (Description.Passed passed : description.passed()) {
        json.writeStartObject();
        json.writeStringField("cause", passed.cause());
        json.writeNumberField("count", passed.count());
        json.writeNumberField("line", passed.line());
        json.writeStringField("text", passed.text());
        json.writeEndObject();
      }
      json.writeEndArray();
      writeTexts(json, "flags", description.flags());
      json.writeEndObject();
    }
    return text.toString();
  }

  private static void writeTexts(JsonGenerator json, String name, List<String> texts)
      throws IOException {
    json.writeFieldName(name);
    json.writeArray(texts.toArray(String[]::new), 0, texts.size());
  }
}
