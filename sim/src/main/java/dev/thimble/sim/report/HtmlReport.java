package dev.thimble.sim.report;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.support.files.AtomicFile;
import dev.thimble.sim.replay.Evaluation;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Writes a replay as one page that needs no network.
 *
 * <p>Whatever comes from the trace or the user enters the page only as JSON in which no {@code <}
 * is left, and the page's script shows it only as text.
 */
public final class HtmlReport {
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/";
  private static final Pattern PLACE = Pattern.compile("\\{\\{(\\w+)}}");

  private HtmlReport() {}

  /** Runs the further trials that the charts need, and writes the page. */
  public static void write(
      AtomicFile file, String traceName, List<Evaluation> evaluations, long seed) {
    try {
      Map<String, String> parts =
          Map.of(
              "licence", resource(UPLOT + "LICENSE"),
              "chartStyle", resource(UPLOT + "dist/uPlot.min.css"),
              "chartScript", resource(UPLOT + "dist/uPlot.iife.min.js"),
              "style", resource("page.css"),
              "script", resource("charts.js") + resource("page.js"),
              "data", data(traceName, evaluations, seed).replace("<", "\\u003c"));
      String page =
          PLACE
              .matcher(resource("page.html"))
              .replaceAll(
                  place -> Matcher.quoteReplacement(parts.getOrDefault(place.group(1), "")));
      file.stream().write(page.getBytes(StandardCharsets.UTF_8));
    } catch (IOException e) {
      throw file.failure(e);
    }
  }

  private static String data(String traceName, List<Evaluation> evaluations, long seed)
      throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = new JsonFactory().createGenerator(text)) {
      json.writeStartObject();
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
      json.writeEndObject();
    }
    return text.toString();
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = HtmlReport.class.getResourceAsStream(name)) {
      if (in == null) {
        throw new IOException("this installation lacks " + name);
      }
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
  }
}
