package dev.thimble.sim.plot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.sim.cli.SimMain;
import dev.thimble.sim.report.Browser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PlotCommandTest {
  private static final Instant MIDNIGHT = Instant.parse("2026-01-01T00:00:00Z");
  private static final String ODD = "</script><b id=odd>{{data}} $1 <!-- é";
  // Places in a step.
  private static final int WINDOWS = 2;
  private static final int SEEN = 4;
  private static final int MAX = 7;
  private static final int P10 = 10;
  private static final int MEDIAN = 11;

  @TempDir Path folder;

  private String sample(String trace, Object... flags) {
    Path file = Inputs.write(folder.resolve("trace"), trace);
    return Outcome.ofAgent("sample", file, "--json", "--seed=1", List.of(flags)).out();
  }

  private Path file(String name, String text) {
    return Inputs.write(folder.resolve(name), text);
  }

  private Outcome plot(Object... args) {
    return Outcome.of(new SimMain(), "plot", "--out", folder.resolve("page.html"), List.of(args));
  }

  private List<Json> series(Object... args) throws IOException {
    Outcome plotted = plot(args);
    assertThat(plotted.status()).as(plotted.err()).isZero();
    String html = Files.readString(folder.resolve("page.html"));
    return Json.parse(html.split("id=\"data\">")[1].split("</script>")[0]).get("series").elements();
  }

  private static List<Double> numbers(Json row) {
    return row.elements().stream()
        .map(cell -> cell.value() instanceof Number n ? n.doubleValue() : null)
        .toList();
  }

  private static List<List<Double>> rows(Json rows) {
    return rows.elements().stream().map(PlotCommandTest::numbers).toList();
  }

  private static List<List<Double>> finest(Json series) {
    return rows(series.get("levels").elements().get(0));
  }

  private static double secondOf(int window) {
    return MIDNIGHT.getEpochSecond() + 600.0 * window;
  }

  /** A result of {@code sample} as a board would publish it, as its window of this number. */
  private static String published(String line, String stream, int window) {
    return "{\"device\":\"d\",\"stream\":\"%s\",\"id\":\"%x-%d\",\"start\":\"%s\",\"end\":\"%s\",%s"
        .formatted(
            stream,
            stream.hashCode(),
            window,
            MIDNIGHT.plusSeconds(600L * window),
            MIDNIGHT.plusSeconds(600L * window + 600),
            line.substring(1));
  }

  @Test
  @Tag("heavy")
  void aYearInAnyOrderKeepsItsHoursItsSpikeItsGapAndItsPartialWindow() throws IOException {
    String few = sample("1\n2\n3\n");
    String many = sample("10\n".repeat(30), "--size=1");
    List<String> year = new ArrayList<>();
    for (int window = 0; window < 365 * 144; window++) {
      year.add(published(window % 6 == 0 ? many : few, "soil", window));
    }
    Instant spike = MIDNIGHT.plusSeconds(600L * 30_001 + 7);
    year.set(30_001, published(sample("time,v\n" + spike + ",61\n"), "soil", 30_001));
    year.set(100, "{\"partial\":true," + year.get(100).substring(1));
    year.set(200, published(sample(""), "soil", 200));
    year.remove(40_000);
    year.add(year.get(5));
    Collections.shuffle(year, new Random(1));
    Json soil = series(file("year", String.join("", year))).get(0);

    assertThat(Files.size(folder.resolve("page.html"))).isLessThan(6_000_000);
    assertThat(finest(soil)).hasSize(365 * 24);
    // The median of an hour's events, where that of its windows' medians is 2.
    assertThat(finest(soil).get(0).get(MEDIAN)).isEqualTo(10);
    for (Json level : soil.get("levels").elements()) {
      assertThat(rows(level).stream().mapToDouble(step -> step.get(WINDOWS)).sum())
          .isEqualTo(365 * 144 - 1);
      assertThat(rows(level))
          .filteredOn(step -> step.get(MAX) == 61)
          .extracting(step -> step.get(MAX + 1))
          .containsExactly((double) spike.getEpochSecond());
    }
    assertThat(rows(soil.get("gaps"))).containsExactly(List.of(secondOf(40_000), secondOf(40_001)));
    assertThat(rows(soil.get("partial"))).containsExactly(List.of(secondOf(100), secondOf(101)));
    assertThat(rows(soil.get("empty"))).containsExactly(List.of(secondOf(200), secondOf(201)));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, 33, 101, 1000, 30_011})
  void aWindowHasItsOwnQuantilesWhateverItHolds(int events) throws IOException {
    for (String flag : List.of("--bins=256", "--bins=0", "--payload=summary")) {
      String line = sample(Inputs.numbers(1, events), "--size=64", flag);
      Json result = Json.parse(line);
      List<Double> step = finest(series(file("w", line)).get(0)).get(0);
      List<String> levels = List.of("0.5", "0.9", "0.99");
      for (int i = 0; i < levels.size(); i++) {
        Json own = result.get("stats").get("quantiles").get(levels.get(i));
        if (flag.equals("--bins=256")) {
          assertThat(step.get(MEDIAN + i)).isBetween(own.real("low"), own.real("high"));
        } else {
          assertThat(step.get(MEDIAN + i)).as(flag).isEqualTo(own.real("estimate"));
        }
      }
      assertThat(step.get(P10) == null).isEqualTo(flag.contains("summary"));
    }
  }

  @Test
  void whatIsNotComparableGetsASeriesOfItsOwnAndARepeatCountsOnce() throws IOException {
    String lines =
        published(sample("1\n"), "a", 0)
            + published(sample("1\n", "--payload=summary"), "a", 0)
            + published(sample("1\n", "--unit=C"), "a", 1)
            + published(sample("1\n", "--unit=F"), "a", 2)
            + published("{\"clock_unset\":true," + sample("1\n").substring(1), "a", 3)
            + sample("room,t\nattic,1\nhall,2\nhall,3\n", "--per=room");
    Path file = file("w", lines);
    assertThat(series(file))
        .extracting(
            s ->
                s.get("name").value()
                    + " "
                    + s.text("unit")
                    + " "
                    + s.text("axis")
                    + " "
                    + numbers(s.get("whole")).get(SEEN))
        .containsExactly(
            "[d, a] C utc 2.0",
            "[d, a] F utc 1.0",
            "[d, a] null clock_unset 1.0",
            "[w, attic, t] null number 1.0",
            "[w, hall, t] null number 2.0");
    assertThat(series(file, "--key=hall")).hasSize(1);
    assertThat(series(file, "--from=2026-01-01T01:20+01:00", "--to=2026-01-01T00:30"))
        .extracting(s -> s.text("unit"))
        .containsExactly("F");
  }

  @ParameterizedTest
  @CsvSource({
    "--sampler=frugal --payload=full,true",
    "--sampler=chop-exact --weight=length,true",
    "--sampler=weighted --weight=length,false",
    "--top=proto --payload=summary,false"
  })
  void topTalkersComeFromAllWindows(String flags, boolean bounded) throws IOException {
    Path trace = Inputs.write(folder.resolve("a.pcap"), Inputs.capture(20_000));
    String lines =
        Outcome.ofAgent(
                "sample",
                trace,
                "--json",
                "--seed=1",
                "--window=200s",
                "--size=32",
                List.of(flags.split(" ")))
            .out();
    Json tcp =
        series(file("w", lines)).get(0).get("top").elements().stream()
            .filter(top -> top.text("field").equals("proto"))
            .map(top -> top.get("talkers").elements().get(0))
            .findFirst()
            .orElseThrow();
    assertThat(tcp.text("key")).isEqualTo("tcp");
    // Seeded; five standard errors of 3,200 items.
    assertThat(tcp.real("estimate")).isCloseTo(0.75, within(0.04));
    assertThat(tcp.get("low").value() != null).isEqualTo(bounded);
    if (bounded) {
      assertThat(0.75).isBetween(tcp.real("low"), tcp.real("high"));
    }
  }

  @Test
  void tooManySeriesOrGapsAreCutAndSaidToBe() throws IOException {
    String line = sample("1\n");
    StringBuilder lines = new StringBuilder();
    IntStream.range(0, 5000)
        .forEach(i -> lines.append(published(line, "a", i < 4000 ? 2 * i : 3 * i)));
    IntStream.range(0, Plot.MOST_SERIES).forEach(i -> lines.append(published(line, "s" + i, 0)));
    Path file = file("w", lines.toString());
    assertThat(plot(file).err()).contains("lacks 1 window of others", "in 500 series");
    Json gappy = series(file).get(0);
    assertThat(gappy.whole("gap_count")).isEqualTo(4999);
    assertThat(rows(gappy.get("gaps")))
        .hasSize(1000)
        .allMatch(gap -> gap.get(1) - gap.get(0) > 600);
  }

  @Test
  void badInputLeavesTheOldPageAndTheInputsAlone() {
    Path page = file("page.html", "old");
    Path good = file("good", sample("1\n"));
    plot(good, file("bad", "time,v\n")).assertRefused(1, "bad: neither a snapshot nor");
    plot(good, "--stream=none").assertRefused(1, "no window of that stream");
    plot(good, "--from=monday").assertRefused(2, "--from", "is not a time");
    plot(page).assertRefused(2, "will not write over");
    assertThat(page).hasContent("old");
  }

  @Test
  void filesOfOneNameAreToldApartByAsFewFoldersAsItTakes() throws IOException {
    Files.createDirectories(folder.resolve("north/logs"));
    Files.createDirectories(folder.resolve("south/logs"));
    String line = sample("1\n");
    assertThat(series(file("north/logs/w", line), file("south/logs/w", line), file("x", line)))
        .extracting(series -> series.get("name").value().toString())
        .containsExactly("[north/logs/w]", "[south/logs/w]", "[x]");
  }

  @Test
  void theHighestEventsMayAllBeInOneWindow() throws IOException {
    String lines =
        published(sample("97\n99\n98\n1\n", "--size=1"), "a", 0)
            + published(sample("50\n2\n"), "a", 1);
    assertThat(rows(series(file("w", lines)).get(0).get("highest")))
        .extracting(event -> event.get(0))
        .startsWith(99.0, 98.0, 97.0, 50.0);
  }

  @Test
  void aSeriesThatEndsEarlyHasAGapAndAnEmptyWindowIsNoKey() throws IOException {
    String keyed = sample("k,v\nhall,1\n", "--per=k");
    String lines =
        published(keyed, "a", 0) + published(sample(""), "a", 1) + published(sample(""), "a", 2);
    assertThat(series(file("w", lines)))
        .singleElement()
        .satisfies(
            hall ->
                assertThat(rows(hall.get("gaps")))
                    .containsExactly(List.of(secondOf(1), secondOf(3))));
  }

  @Test
  void recordsKeepToTheirShareOfThePageAndTheExtremesComeFirst() throws IOException {
    StringBuilder log = new StringBuilder("v,note\n");
    IntStream.range(0, 4000)
        .forEach(row -> log.append(row).append(',').append("x".repeat(2000)).append('\n'));
    String lines =
        sample(
            log.toString(),
            "--column=v",
            "--window=10",
            "--size=10",
            "--attach=sample",
            "--attach=highest",
            "--attach-bytes=2100");
    List<List<Double>> highest = rows(series(file("w", lines)).get(0).get("highest"));
    Json records =
        Json.parse(
                Files.readString(folder.resolve("page.html"))
                    .split("id=\"data\">")[1]
                    .split("</script>")[0])
            .get("records");
    assertThat(records.value().toString().length())
        .isBetween(3_000_000, (int) PageItems.RECORD_BYTES);
    assertThat(highest)
        .filteredOn(event -> event.get(0) % 10 == 9)
        .hasSize(400)
        .allSatisfy(
            event ->
                assertThat(records.get("" + event.get(5).longValue()).text("row"))
                    .startsWith(event.get(0).longValue() + ",x"));
  }

  private Path oddWindows() {
    String quoted = "\"" + ODD + "\"";
    return file(
        "<i>.jsonl",
        published(
            sample("k,v\n" + quoted + ",1\n" + quoted + ",2\n", "--per=k", "--unit=" + ODD),
            ODD,
            0));
  }

  @Test
  void thePageStandsAloneAndHoldsNamesOnlyAsData() throws IOException {
    assertThat(series(oddWindows(), file("<u>", sample("1\n"))).get(0).get("name").value())
        .isEqualTo(List.of("d", ODD, ODD));
    assertThat(Files.readString(folder.resolve("page.html")))
        .contains("default-src 'none'", "Leon Sorokin")
        .doesNotContain("<b id=odd>", "<u>", folder.toString())
        .doesNotContainPattern("(src|href)=[\"']|@import|url\\(");
  }

  @Test
  @Tag("system")
  void chromiumDrawsEveryChartAndShowsNamesAsText() throws Exception {
    Path capture = Inputs.write(folder.resolve("a.pcap"), Inputs.capture(1000));
    Path packets =
        file("packets", Outcome.ofAgent("sample", capture, "--window=1m", "--json").out());
    series(
        oddWindows(),
        packets,
        file(
            "summary",
            sample(Inputs.log(600), "--column=level", "--window=1m", "--payload=summary")));
    String dom = Browser.dom(folder.resolve("page.html"), folder);
    // The first series lies years from the others, so it has no distribution in the first range.
    assertThat(dom.split("<canvas")).hasSize(1 + 3 * 3 - 1);
    assertThat(dom)
        .contains("&lt;/script&gt;&lt;b id=odd&gt;{{data}} $1 &lt;!-- é</h2>", ">10.0.0.6</th>")
        .contains(">2023-11-14 22:30:39</td>", "Each step is one window.</p>")
        .doesNotContain("<b id=\"odd\"");
  }

  @Test
  @Tag("system")
  void zoomingBringsFinerStepsAndPointingTheirNumbers() throws Exception {
    String line = sample("1\n2\n3\n");
    series(
        file(
            "w",
            IntStream.range(0, 2000)
                .mapToObj(i -> published(line, "a", i))
                .collect(Collectors.joining())));
    String user =
"""
<script>
const shown = plots.get("s0-values");
const note = () => (document.title += "|" + document.querySelector(".readout").textContent);
note();
shown.setScale("x", { min: %d, max: %d });
queueMicrotask(() => {
  shown.setCursor({ left: 5, top: 5 });
  note();
});
</script>
"""
            .formatted((long) secondOf(6), (long) secondOf(12));
    Path page = Files.writeString(folder.resolve("page.html"), user, StandardOpenOption.APPEND);
    assertThat(Browser.dom(page, folder).split("</title>")[0])
        .contains("|Steps pool several windows. Zoom in")
        .contains("|1 window, 2026-01-01 01:00:00 to 2026-01-01 01:10:00: 3 events · least 1");
  }

  @Test
  @Tag("system")
  void chromiumCopesWithAnyNumbers() throws Exception {
    List<String> traces =
        List.of(
            "",
            "0\n",
            "-1.7e308\n1.7e308\n",
            "4.9e-324\n1e-323\n",
            "1e15\n1000000000000000.125\n",
            "1e40\n2e40\n");
    series(
        traces.stream().map(trace -> file("w" + traces.indexOf(trace), sample(trace))).toArray());
    String dom = Browser.dom(folder.resolve("page.html"), folder);
    assertThat(dom.split("Each step is one window.</p>")).hasSize(1 + 1 + 2 * 5 + 1);
  }

  @Test
  void everySamplersWindowsOfVersion1AreDrawn() throws Exception {
    Path stored = Path.of(getClass().getResource("../fleet/v1").toURI());
    try (Stream<Path> files = Files.list(stored)) {
      assertThat(series(files.toArray()))
          .hasSize(20)
          .allMatch(
              series ->
                  series.get("mean").value() == null && numbers(series.get("whole")).get(SEEN) > 0);
    }
  }
}
