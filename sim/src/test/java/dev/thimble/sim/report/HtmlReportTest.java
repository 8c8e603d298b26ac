package dev.thimble.sim.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.sim.cli.SimMain;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HtmlReportTest {
  private static final String NAME = "</script><b id=odd>{{data}} $1 <!-- é";

  @TempDir Path folder;

  private Path page() {
    String rows = Inputs.numbers(1, 3000);
    Path trace = Inputs.write(folder.resolve("<i>.csv"), "\"" + NAME + "\"\n" + rows);
    Path page = folder.resolve("page.html");
    Outcome.of(
            new SimMain(),
            "replay",
            trace,
            "--sampler",
            "frugal,vitter",
            "--size",
            64,
            "--trials",
            10,
            "--seed",
            1,
            "--json",
            "--report",
            page)
        .results();
    return page;
  }

  @Test
  void thePageStandsAloneAndHoldsNamesOnlyAsData() throws IOException {
    String html = Files.readString(page());
    assertThat(html)
        .contains("Leon Sorokin", "Permission is hereby granted")
        .doesNotContain("<b id=odd>", "<i>", folder.toString())
        .doesNotContainPattern("(src|href)=[\"']|@import|url\\(");
    Json data = Json.parse(html.split("id=\"data\">")[1].split("</script>")[0]);
    Json frugal = new Json(((List<?>) data.get("results").value()).get(0));
    assertThat(data.text("trace")).isEqualTo("<i>.csv");
    assertThat(frugal.text("column")).isEqualTo(NAME);
    assertThat(rows(frugal, "points")).hasSize(64).allMatch(point -> point[1] == point[0] + 1);
    assertThat(rows(frugal, "true_curve")).isNotEmpty().allMatch(row -> row[1] == row[0] / 3000);
    Json advice = data.get("advice").elements().get(0);
    assertThat(advice.whole("size")).isBetween(300L, 1060L);
    assertThat(advice.whole("memory_bytes"))
        .isBetween(7700 + 8 * advice.whole("size"), 9000 + 20 * advice.whole("size"));
    assertThat(rows(frugal, "errors")).hasSize(9);
    assertThat(rows(frugal, "costs"))
        .isNotEmpty()
        .allMatch(row -> row[1] > row[2] && row[1] < row[2] + 150 && row[3] > row[4]);
  }

  @Test
  void aPageHoldsNoAddressThatWasNotAskedFor() throws IOException {
    Path trace = Inputs.write(folder.resolve("a.pcap"), Inputs.capture(300));
    Path page = folder.resolve("a.html");
    List<Object> flags =
        List.of("replay", trace, "--size", 8, "--trials", 2, "--json", "--report", page);
    assertThat(Outcome.of(new SimMain(), flags).out()).contains("10.0.0.");
    assertThat(Files.readString(page)).contains("\"extremes\":[[").doesNotContain("10.0.0.");
    Outcome.of(new SimMain(), flags, "--top", "src").results();
    assertThat(Files.readString(page)).contains("10.0.0.");
  }

  @Test
  @Tag("system")
  void chromiumDrawsEveryChartAndShowsNamesAsText() throws Exception {
    String dom = Browser.dom(page(), folder);
    assertThat(dom.split("<canvas")).hasSize(1 + 5);
    assertThat(dom)
        .contains("&lt;/script&gt;&lt;b id=odd&gt;", "&lt;i&gt;.csv</h1>")
        .contains(">certain</span>", "mean 1,500.5", "highest 3,000")
        .doesNotContain("<b id=\"odd\"");
  }

  @Test
  @Tag("system")
  void aChartZoomsByKeyboardAndAButtonUndoesIt() throws Exception {
    String script =
        """
      const width = () => say(Math.round(plots.get("trace").scales.x.max - plots.get("trace").scales.x.min));
      width(); type("#trace .plot", "+"); await drawn(); width(); press("Undo", "#trace"); await drawn(); width();
      """;
    List<Integer> widths =
        Browser.act(page(), folder, 500, script).stream().map(Integer::valueOf).toList();
    assertThat(widths.get(1)).isBetween(1400, 1500);
    assertThat(widths.get(2)).isEqualTo(widths.get(0));
  }

  private static List<double[]> rows(Json result, String key) {
    return ((List<?>) result.get(key).value())
        .stream()
            .map(
                row ->
                    ((List<?>) row).stream().mapToDouble(x -> ((Number) x).doubleValue()).toArray())
            .toList();
  }
}
