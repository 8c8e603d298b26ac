package dev.thimble.sim.report;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.support.files.AtomicFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Writes a page of charts that needs no network: a template and a script of its own, with uPlot and
 * the shared {@code head.html}, {@code page.css}, {@code charts.js} and {@code zoom.js}.
 *
 * <p>Whatever comes from a trace or a user enters the page only as JSON in which no {@code <} is
 * left, and the scripts show it only as text.
 */
public final class ChartPage {
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/";
  private static final Pattern PLACE = Pattern.compile("\\{\\{(\\w+)}}");

  private ChartPage() {}

  /** Writes the keys and values of the page's one object. */
  public interface Data {
    /** Writes into an open object. */
    void write(JsonGenerator json) throws IOException;
  }

  /**
   * Takes these scripts from beside {@code owner}, and the template that is named like the last.
   */
  public static void write(AtomicFile file, Class<?> owner, List<String> scripts, Data data) {
    try {
      StringBuilder script = new StringBuilder(shared("charts.js") + shared("zoom.js"));
      for (String name : scripts) {
        script.append(resource(owner, name + ".js"));
      }
      Map<String, String> parts =
          Map.of(
              "licence", shared(UPLOT + "LICENSE"),
              "chartStyle", shared(UPLOT + "dist/uPlot.min.css"),
              "chartScript", shared(UPLOT + "dist/uPlot.iife.min.js"),
              "style", shared("page.css"),
              "script", script.toString(),
              "data", textOf(data).replace("<", "\\u003c"));
      String page =
          PLACE
              .matcher(
                  shared("head.html") + resource(owner, scripts.get(scripts.size() - 1) + ".html"))
              .replaceAll(
                  place -> Matcher.quoteReplacement(parts.getOrDefault(place.group(1), "")));
      file.stream().write(page.getBytes(StandardCharsets.UTF_8));
    } catch (IOException e) {
      throw file.failure(e);
    }
  }

  private static String textOf(Data data) throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = new JsonFactory().createGenerator(text)) {
      json.writeStartObject();
      data.write(json);
      json.writeEndObject();
    }
    return text.toString();
  }

  private static String shared(String name) throws IOException {
    return resource(ChartPage.class, name);
  }

  private static String resource(Class<?> owner, String name) throws IOException {
    try (InputStream in = owner.getResourceAsStream(name)) {
      if (in == null) {
        throw new IOException("this installation lacks " + name);
      }
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
  }
}
