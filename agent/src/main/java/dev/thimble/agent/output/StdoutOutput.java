package dev.thimble.agent.output;

import dev.thimble.agent.summary.json.Payload;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.settings.Keys;
import java.util.List;

/** Prints windows on standard output. */
public final class StdoutOutput implements Output {
  private final ReportPrinter printer;

  private StdoutOutput(ReportPrinter printer) {
    this.printer = printer;
  }

  /** Reads its keys. */
  public static OutputPlan plan(Keys keys) {
    return new Plan(
        keys.choice("format", List.of("json", "text"), "json").equals("json"),
        keys.settings(List.of(Payload.SETTING)).get(Payload.SETTING, Payload.FULL));
  }

  @Override
  public void publish(List<Report> windows) {
    for (Report window : windows) {
      printer.print(window);
    }
  }

  /**
   * The settings.
   *
   * @param json whether to print JSON Lines, or summaries for a person
   * @param payload how much of a window its JSON holds
   */
  public record Plan(boolean json, Payload payload) implements OutputPlan {
    /** The same output, printing JSON Lines. */
    public Plan asJson() {
      return new Plan(true, payload);
    }

    @Override
    public Output open(OutputContext context) {
      return new StdoutOutput(new ReportPrinter(context.stdout(), json, payload));
    }

    @Override
    public String check(String device) {
      return json ? "prints JSON Lines" : "prints summaries";
    }
  }
}
