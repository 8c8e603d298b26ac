package dev.thimble.agent.cli;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.codec.JsonOut;
import dev.thimble.agent.run.check.ConfigCheck;
import dev.thimble.agent.run.check.ConfigCheck.Finding;
import dev.thimble.agent.run.check.Forecast;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Printable;
import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.support.settings.Settings;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;

/** {@code thimble-agent check}. */
final class CheckCommand implements Subcommand {
  @Override
  public String name() {
    return "check";
  }

  @Override
  public String description() {
    return "Checks a configuration, tries each of its parts once, and says what to fix.";
  }

  @Override
  public Operands operands() {
    return ConfigFlags.FILE;
  }

  @Override
  public List<Setting<?>> flags() {
    return List.of(ConfigFlags.SYSFS, ConfigFlags.JSON, ConfigFlags.LOG_LEVEL);
  }

  @Override
  public void run(Settings flags, List<String> file, PrintWriter out, PrintWriter err)
      throws InterruptedException, IOException {
    List<String> failures = new ArrayList<>();
    for (Finding finding : ConfigCheck.of(ConfigFlags.load(flags, file))) {
      String text = Printable.of(finding.part() + " " + finding.name() + ": " + finding.detail());
      out.println(flags.has(ConfigFlags.JSON) ? json(finding) : verdictOf(finding) + text);
      if (!flags.has(ConfigFlags.JSON)) {
        finding.layout().forEach(line -> out.println("      " + line));
      }
      if (!finding.ok()) {
        failures.add(text);
      }
    }
    out.flush();
    if (!failures.isEmpty()) {
      throw new InputException(failures.size() + " failed; the first: " + failures.get(0));
    }
  }

  private static String verdictOf(Finding finding) {
    Forecast forecast = finding.forecast();
    return !finding.ok()
        ? "FAIL  "
        : forecast != null && forecast.advice() != null ? "warn  " : "ok    ";
  }

  private static String json(Finding finding) throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = new JsonFactory().createGenerator(text)) {
      json.writeStartObject();
      json.writeStringField("part", finding.part());
      json.writeStringField("name", finding.name());
      json.writeBooleanField("ok", finding.ok());
      json.writeStringField("detail", finding.detail());
      if (!finding.layout().isEmpty()) {
        json.writeStringField("layout", String.join("\n", finding.layout()));
      }
      Forecast forecast = finding.forecast();
      if (forecast != null) {
        JsonOut.number(json, "bytes_a_day", Math.ceil(forecast.bytesADay()));
        JsonOut.number(json, "raw_bytes_a_day", Math.ceil(forecast.rawADay()));
        json.writeBooleanField("more_than_raw", forecast.advice() != null);
      }
      json.writeEndObject();
    }
    return text.toString();
  }
}
