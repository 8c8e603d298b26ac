package dev.thimble.sim.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.statistic.sums.Sums;
import dev.thimble.agent.support.files.AtomicFile;
import dev.thimble.sim.replay.DailyBytes;
import dev.thimble.sim.replay.Evaluation;
import dev.thimble.sim.replay.Experiment;
import dev.thimble.sim.replay.Recommendation;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Writes a replay as one page that needs no network. */
public final class HtmlReport {
  private static final int MOST_RESULTS = 100;

  private HtmlReport() {}

  /** Runs the further trials that the charts need, and writes the page. */
  public static void write(
      AtomicFile file,
      String title,
      List<Evaluation> evaluations,
      List<Recommendation> advice,
      long seed) {
    ChartPage.write(
        file,
        HtmlReport.class,
        List.of("page"),
        json -> {
          writeData(json, title, evaluations, seed);
          json.writeArrayFieldStart("advice");
          for (Recommendation one : advice) {
            writeAdvice(json, one);
          }
          json.writeEndArray();
        });
  }

  private static void writeAdvice(JsonGenerator json, Recommendation advice) throws IOException {
    json.writeStartObject();
    json.writeStringField("plan", advice.plan());
    json.writeNumberField("error", advice.error());
    json.writeNumberField("size", advice.size());
    json.writeNumberField("memory_bytes", advice.memoryBytes());
    json.writeArrayFieldStart("bytes");
    for (DailyBytes daily : advice.daily()) {
      for (String line : daily.lines()) {
        json.writeString(line);
      }
    }
    json.writeEndArray();
    json.writeEndObject();
  }

  private static void writeData(
      JsonGenerator json, String title, List<Evaluation> evaluations, long seed)
      throws IOException {
    List<Evaluation> shown = new ArrayList<>(evaluations);
    shown.retainAll(
        evaluations.stream()
            .sorted(Comparator.comparingLong(evaluation -> -evaluation.experiment().seen()))
            .limit(MOST_RESULTS)
            .toList());
    json.writeStringField("trace", title);
    json.writeStringField("seed", Long.toString(seed));
    json.writeNumberField("left_out", evaluations.size() - shown.size());
    json.writeArrayFieldStart("results");
    for (Evaluation evaluation : shown) {
      Experiment experiment = evaluation.experiment();
      json.writeStartObject();
      json.writeStringField("label", experiment.label());
      json.writeStringField("series", experiment.totals().name());
      EvaluationJson scores = new EvaluationJson(json, evaluation, experiment.overview());
      scores.writeScores(seed);
      // Not the whole of stats: a page gets passed on, and a packet's extremes hold addresses.
      Sums sums = experiment.totals().stats().get(Sums.class);
      if (sums != null) {
        scores.number("mean", sums.mean());
        scores.number("stddev", sums.stddev());
        scores.number("sum", sums.sum());
      }
      new ChartData(json, evaluation).write();
      json.writeEndObject();
    }
    json.writeEndArray();
  }
}
