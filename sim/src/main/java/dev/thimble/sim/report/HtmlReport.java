package dev.thimble.sim.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.support.files.AtomicFile;
import dev.thimble.sim.replay.Evaluation;
import java.io.File;
import java.io.IOException;
import java.util.List;

/** Writes a replay as one page that needs no network. */
public final class HtmlReport {
  private HtmlReport() {}

  /** Runs the further trials that the charts need, and writes the page. */
  public static void write(
      AtomicFile file, String traceName, List<Evaluation> evaluations, long seed) {
    ChartPage.write(
        file, HtmlReport.class, "page", json -> writeData(json, traceName, evaluations, seed));
  }

  private static void writeData(
      JsonGenerator json, String traceName, List<Evaluation> evaluations, long seed)
      throws IOException {
    // A page gets passed on, so it names the file but not its folders.
    json.writeStringField("trace", new File(traceName).getName());
    json.writeStringField("seed", Long.toString(seed));
    json.writeArrayFieldStart("results");
    for (Evaluation evaluation : evaluations) {
      json.writeStartObject();
      json.writeStringField("label", evaluation.experiment().plan().label());
      EvaluationJson.write(json, evaluation, seed);
      new ChartData(json, evaluation).write();
      json.writeEndObject();
    }
    json.writeEndArray();
  }
}
