package dev.thimble.agent.output;

import dev.thimble.agent.summary.Report;
import dev.thimble.agent.summary.ReportJson;
import dev.thimble.agent.summary.ReportText;
import java.io.PrintWriter;

/**
 * Prints results as JSON Lines or for a person, and stops the command when nobody can read them.
 */
public final class ReportPrinter {
  private final PrintWriter out;
  private final boolean json;
  private boolean first = true;

  /** Prints to a command's standard output. */
  public ReportPrinter(PrintWriter out, boolean json) {
    this.out = out;
    this.json = json;
  }

  /** Prints and flushes one result. */
  public void print(Report report) {
    if (json) {
      ReportJson.write(report, out);
    } else {
      out.print((first ? "" : "\n") + ReportText.of(report));
    }
    first = false;
    if (out.checkError()) {
      throw new Output.Gone("standard output: cannot write: it is closed or full");
    }
  }
}
