package dev.thimble.agent.cli;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.run.ConfigCheck;
import dev.thimble.agent.run.ConfigCheck.Finding;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Printable;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code thimble-agent check}. */
@Command(
    name = "check",
    description = "Checks a configuration, tries each of its parts once, and says what to fix.",
    sortOptions = false)
final class CheckCommand implements Callable<Integer> {
  @Spec private CommandSpec command;
  @Mixin private ConfigFlags flags;

  @Override
  public Integer call() throws InterruptedException, IOException {
    PrintWriter out = command.commandLine().getOut();
    List<String> failures = new ArrayList<>();
    for (Finding finding : ConfigCheck.of(flags.load())) {
      String text = Printable.of(finding.part() + " " + finding.name() + ": " + finding.detail());
      out.println(flags.json() ? json(finding) : (finding.ok() ? "ok    " : "FAIL  ") + text);
      if (!finding.ok()) {
        failures.add(text);
      }
    }
    out.flush();
    if (!failures.isEmpty()) {
      throw new InputException(failures.size() + " failed; the first: " + failures.get(0));
    }
    return 0;
  }

  private static String json(Finding finding) throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = new JsonFactory().createGenerator(text)) {
      json.writeStartObject();
      json.writeStringField("part", finding.part());
      json.writeStringField("name", finding.name());
      json.writeBooleanField("ok", finding.ok());
      json.writeStringField("detail", finding.detail());
      json.writeEndObject();
    }
    return text.toString();
  }
}
