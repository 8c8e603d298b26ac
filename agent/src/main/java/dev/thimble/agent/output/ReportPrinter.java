package dev.thimble.agent.output;

import dev.thimble.agent.summary.json.Payload;
import dev.thimble.agent.summary.json.ResultJson;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.summary.text.ReportText;
import java.io.PrintWriter;

/**
 * Prints results as JSON Lines or for a person, and stops the command when nobody can read them.
 */
public final class ReportPrinter {
  private final PrintWriter out;
  private final boolean json;
  private final Payload payload;
  private boolean first = true;

  /** Prints full results to a command's standard output. */
  public ReportPrinter(PrintWriter out, boolean json) {
    this(out, json, Payload.FULL);
  }

  /** The same with this much of each in its JSON. */
  public ReportPrinter(PrintWriter out, boolean json, Payload payload) {
    this.payload = payload;
    this.out = out;
    this.json = json;
  }

  /** Prints and flushes one result. */
  public void print(Report report) {
    if (json) {
      ResultJson.write(report, payload, out);
    } else {
      out.print((first ? "" : "\n") + ReportText.of(report));
    }
    first = false;
    if (out.checkError()) {
      throw new Output.Gone("standard output: cannot write: it is closed or full");
    }
  }
}
