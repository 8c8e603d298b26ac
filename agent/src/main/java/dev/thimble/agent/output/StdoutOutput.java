package dev.thimble.agent.output;

import dev.thimble.agent.summary.fit.JsonForm;
import dev.thimble.agent.summary.json.Payload;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.settings.Keys;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Prints windows on standard output. */
public final class StdoutOutput implements Output {
  private final ReportPrinter printer;
  private final Encoder encoder;

  private StdoutOutput(ReportPrinter printer, Encoder encoder) {
    this.printer = printer;
    this.encoder = encoder;
  }

  /** Reads its keys. */
  public static OutputPlan plan(Keys keys) {
    return new Plan(
        keys.choice("format", List.of("json", "text"), "json").equals("json"),
        Encoder.read(keys, false));
  }

  @Override
  public void publish(List<Report> windows) {
    for (Report window : windows) {
      printer.print(encoder.fit(window));
    }
  }

  /**
   * The settings.
   *
   * @param json whether to print JSON Lines, or summaries for a person
   * @param encoder how much of a window its JSON holds
   */
  public record Plan(boolean json, Encoder encoder) implements OutputPlan {
    /** The same output, printing JSON Lines. */
    public Plan asJson() {
      return new Plan(true, encoder);
    }

    @Override
    public void admit(String device, List<StreamInfo> streams) {
      encoder.admit(device, streams);
    }

    @Override
    public @Nullable WireCost cost(String device) {
      return json ? WireCost.of(encoder) : null;
    }

    @Override
    public Output open(OutputContext context) {
      Payload payload = encoder.form() == JsonForm.SUMMARY ? Payload.SUMMARY : Payload.FULL;
      return new StdoutOutput(new ReportPrinter(context.stdout(), json, payload), encoder);
    }

    @Override
    public String check(String device) {
      return json ? "prints JSON Lines" : "prints summaries";
    }
  }
}
