package dev.thimble.sim.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.sim.cli.SimMain;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReplayCommandTest {
  @TempDir Path folder;

  static Outcome replay(Object... args) {
    return Outcome.of(new SimMain(), "replay", "--seed", 1, "--json", List.of(args));
  }

  private Path file(String text) {
    return Inputs.write(folder.resolve("trace.csv"), text);
  }

  @ParameterizedTest
  @EnumSource
  void theFirstTrialIsTheAgentsOwnSample(SamplerKind kind) {
    Path trace = file(Inputs.log(20_000));
    List<Object> flags = List.of(trace, "--size", 50, "--fraction", "value>=15000");
    List<String> own = Inputs.flagsFor(kind.label());
    Json sampled = Outcome.ofAgent("sample", flags, own, "--seed", 1, "--json").result();
    List<Object> all = new ArrayList<>(flags);
    all.addAll(own);
    all.addAll(List.of("--trials", 1));
    Json replayed = replay(all.toArray()).result();
    for (String key :
        List.of(
            "sampler",
            "seen",
            "random_bits",
            "state_bits",
            "rank_error",
            "census_bits",
            "stats_bits",
            "min",
            "max",
            "stats",
            "census")) {
      assertThat(replayed.get(key)).as(key).isEqualTo(sampled.get(key));
    }
    double median = sampled.get("quantiles").real("0.5");
    assertThat(replayed.get("quantiles").get("0.5").real("max_value_error"))
        .isEqualTo(Math.abs(median - replayed.real("true_median")));
    Json fraction = replayed.get("fractions").get("value>=15000");
    assertThat(fraction.get("answer").real("estimate"))
        .isEqualTo(sampled.get("fractions").get("value>=15000").real("estimate"));
    if (kind != SamplerKind.WEIGHTED) {
      double share =
          sampled.sample().stream().filter(item -> item.real("value") >= 15_000).count() / 50.0;
      assertThat(fraction.real("max_error"))
          .isCloseTo(Math.abs(share - fraction.real("true")), within(1e-9));
    }
  }

  @Test
  void errorsAgreeWithADirectCountOverEveryWindow() {
    SplittableRandom random = new SplittableRandom(1);
    long[] values = random.longs(30_000, -40, 9000).map(v -> v % 3 == 0 ? -7 : v).toArray();
    Path trace = file(LongStream.of(values).mapToObj(v -> v + "\n").collect(Collectors.joining()));
    List<Object> flags = List.of("--window", 11_000, "--size", 40, "--value-bits", 16);
    List<Json> windows = Outcome.ofAgent("sample", trace, flags, "--seed", 1, "--json").results();
    double[] errors = new double[windows.size()];
    for (int w = 0; w < errors.length; w++) {
      long[] all = Arrays.copyOfRange(values, w * 11_000, Math.min(30_000, (w + 1) * 11_000));
      List<Long> sample = windows.get(w).column("value");
      for (long x = -40; x < 9000; x++) {
        long at = x;
        double truly = LongStream.of(all).filter(v -> v <= at).count() / (double) all.length;
        double sampled = sample.stream().filter(v -> v <= at).count() / 40.0;
        errors[w] = Math.max(errors[w], Math.abs(truly - sampled));
      }
    }
    Json result =
        replay(trace, "--window", 11_000, "--size", 40, "--value-bits", 16, "--trials", 1).result();
    assertThat(result.whole("windows")).isEqualTo(3);
    assertThat(result.whole("true_median"))
        .isEqualTo(LongStream.of(values).sorted().toArray()[14_999]);
    assertThat(result.real("max_error"))
        .isCloseTo(Arrays.stream(errors).max().orElseThrow(), within(1e-12));
    assertThat(result.real("mean_error"))
        .isCloseTo(Arrays.stream(errors).average().orElseThrow(), within(1e-12));
  }

  @Test
  void eachSamplerMeetsItsOwnTruthAndTakesOnlyItsOwnFlags() {
    Path trace = file("v,w,c\n1,1,1\n1,1,1\n1,1,1\n2,1,1\n2,1,-1\n5,1,1\n7,1,3\n9,93,1\n8,0,1\n");
    List<Json> lines =
        replay(
                trace,
                "--sampler",
                "frugal,chop,weighted,sliding,distinct",
                "--weight",
                "w",
                "--last",
                3,
                "--change",
                "c",
                "--fraction",
                "value>8",
                "--fraction",
                "count>1")
            .results();
    assertThat(lines.stream().map(line -> line.whole("true_median")))
        .containsExactly(2L, 9L, 9L, 8L, 7L);
    assertThat(lines.stream().map(line -> line.get("fractions").get("value>8").real("true")))
        .containsExactly(1 / 9.0, 0.93, 0.93, 1 / 3.0, 0.2);
    assertThat(lines.get(4).get("fractions").get("count>1").real("true")).isEqualTo(0.4);
    assertThat(lines.get(0).get("fractions").has("count>1")).isFalse();
    for (int whole : new int[] {0, 2, 3, 4}) {
      assertThat(lines.get(whole).real("max_error")).isZero();
      assertThat(lines.get(whole).real("coverage")).isEqualTo(1);
    }
    replay(trace, "--sampler", "frugal,skip", "--last", 3).assertRefused(2, "--last", "sliding");
    replay(trace, "--fraction", "port=53").assertRefused(2, "--fraction", "port");
  }

  @Test
  void aTiedValueCountsAsAnyOfItsRanks() {
    Json result = replay(file("-0.0\n0\n".repeat(2500)), "--size", 4).result();
    assertThat(result.real("max_error")).isZero();
    assertThat(result.real("coverage")).isEqualTo(1);
  }

  @Test
  void weightsOfAnyMagnitudeAndIdsPastDoublesStayExact() {
    Path heavy = file("v,w\n2,1e308\n1,1e308\n3,1.5e308\n");
    assertThat(
            replay(heavy, "--sampler", "weighted", "--weight", "w").result().whole("true_median"))
        .isEqualTo(2);
    long id = (1L << 60) + 1;
    Json ids =
        replay(file(Inputs.numbers(id, id + 2)), "--sampler", "distinct", "--size", 8).result();
    assertThat(ids.whole("true_median")).isEqualTo(id + 1);
    assertThat(ids.real("max_error")).isZero();
  }

  @Test
  void threadsDoNotChangeTheResult() {
    Path trace = Inputs.write(folder.resolve("a.pcap"), Inputs.capture(3000));
    Function<Integer, List<Json>> run =
        threads ->
            replay(
                    trace,
                    "--sampler",
                    "all",
                    "--last",
                    500,
                    "--weight",
                    "length",
                    "--size",
                    16,
                    "--window",
                    1000,
                    "--trials",
                    37,
                    "--fraction",
                    "proto=udp",
                    "--error",
                    0.3,
                    "--confidence",
                    0.9,
                    "--max-events",
                    1000,
                    "--threads",
                    threads)
                .results();
    assertThat(run.apply(1)).hasSize(SamplerKind.values().length).isEqualTo(run.apply(5));
  }

  @Test
  void theRecommendedSizeMeetsTheErrorOnOtherSeedsAndAThirdOfItDoesNot() {
    Path trace = file(("0\n".repeat(19) + "1\n").repeat(1000));
    Json advice = replay(trace, "--error", 0.05).result();
    long size = advice.whole("recommended_size");
    assertThat(advice.whole("guaranteed_size")).isEqualTo(1060).isEqualTo(advice.whole("size"));
    assertThat(size).isLessThan(400);
    Function<Long, Double> error =
        k ->
            Outcome.of(
                    new SimMain(),
                    "replay",
                    trace,
                    "--size",
                    k,
                    "--trials",
                    3000,
                    "--seed",
                    2,
                    "--json")
                .result()
                .real("error_at_confidence");
    assertThat(error.apply(size)).isLessThanOrEqualTo(0.05);
    assertThat(error.apply(size / 3)).isGreaterThan(0.05);
  }

  @Test
  void aSamplerThatCannotTakeTheTraceIsNamedAndTheRestRun() {
    Path trace = file("1\n2\n2.5\n");
    Outcome named = replay(trace, "--sampler", "distinct,frugal");
    named.assertRefused(1, "distinct is left out", "trace.csv:3");
    assertThat(Json.parse(named.out()).text("sampler")).isEqualTo("frugal");
    assertThat(replay(trace, "--sampler", "all").results())
        .hasSize(SamplerKind.values().length - 2);
    replay(trace, "--value-bits", 8).assertRefused(1, "trace.csv:3", "does not fit");
    replay(trace, "--max-events", 2).assertRefused(1, "trace.csv:3", "at most 2");
  }

  @Test
  void badUseIsRefusedInPlainWords() {
    Path trace = file("1\n");
    replay(trace, "--trials", 0).assertRefused(2, "--trials");
    replay(trace, "--threads", 0).assertRefused(2, "--threads");
    replay(trace, "--error", 2).assertRefused(2, "--error");
    replay(trace, "--sampler", "frugal,best").assertRefused(2, "no sampler \"best\"");
    replay(trace, "--stream", "a").assertRefused(2, "--config");
    replay(folder.resolve("none")).assertRefused(1, "none", "no such file");
    replay(folder).assertRefused(1, "directory");
    assertThat(replay(trace, "--report", trace).status()).isNotZero();
    assertThat(trace).hasContent("1\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"1e9", "5"})
  void aTraceWithNoEventsHasNoAnswers(String window) {
    Path trace = Inputs.write(folder.resolve("a.pcap"), Inputs.capture(0));
    Path page = folder.resolve("a.html");
    Json result = replay(trace, "--window", window, "--error", 0.1, "--report", page).result();
    assertThat(result.whole("seen")).isZero();
    assertThat(result.get("true_median").value()).isNull();
    assertThat(result.get("coverage").value()).isNull();
    assertThat(page).isNotEmptyFile();
  }

  @Test
  void aConfigurationRunsEachStreamAsItsDeviceWould() {
    String toml =
        """
        [[stream]]
        name = "load"
        source = "thermal:cpu"
        window = "1m"
        size = 8
        [[stream]]
        name = "narrow"
        source = "stdin"
        column = "level"
        window = "1h"
        sampler = "skip"
        value_bits = 8
        max_events = 100
        """;
    Path config = Inputs.write(folder.resolve("a.toml"), toml);
    List<Json> lines = replay(file(Inputs.log(600)), "--config", config).results();
    assertThat(lines.stream().map(line -> line.text("stream") + " " + line.text("column")))
        .containsExactly("load load", "narrow level");
    assertThat(lines.get(0).whole("windows")).isEqualTo(10);
    assertThat(lines.get(0).whole("size")).isEqualTo(8);
    assertThat(lines.get(0).whole("true_median")).isEqualTo(2);
    assertThat(lines.get(1).text("sampler")).isEqualTo("skip");
    assertThat(lines.get(1).whole("seen")).isEqualTo(256);
    assertThat(lines.get(1).whole("skipped")).isEqualTo(344);
    assertThat(lines.get(1).whole("windows")).isEqualTo(3);

    Json paced =
        replay(file(Inputs.numbers(1, 600)), "--config", config, "--stream", "load", "--size", 4)
            .result();
    assertThat(paced.whole("windows")).isEqualTo(10);
    assertThat(paced.whole("size")).isEqualTo(4);
  }

  @Test
  void aRecordingGivesThePublishedLines() throws Exception {
    String toml =
        "entropy = \"os\"\n[[stream]]\nsource = \"stdin\"\nwindow = 300\nrecord = \"a.rec\"\n";
    Path config = Inputs.write(folder.resolve("a.toml"), toml + "size = 8\n");
    String published;
    try (AgentProcess agent = new AgentProcess(folder, "run", config)) {
      published = agent.feed(Inputs.log(1000)).finish().out();
    }
    Path recording = folder.resolve("a.rec");
    assertThat(published).hasLineCount(4);
    assertThat(replay(recording).out()).isEqualTo(published);
    assertThat(replay(zip(recording), "--config", config).out()).isEqualTo(published);
  }

  @Test
  @Tag("heavy")
  void aZippedPipeLargerThanTheHeapGetsExactAnswers() throws Exception {
    int events = 3_000_000;
    Path trace = folder.resolve("big");
    try (Writer out = Files.newBufferedWriter(trace)) {
      for (long i = 0; i < events; i++) {
        out.write(i * 1_000_003 % events + "\n");
      }
    }
    Path temporary = Files.createDirectory(folder.resolve("tmp"));
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx20m",
                "-XX:+UseSerialGC",
                "-Djava.io.tmpdir=" + temporary,
                "-cp",
                System.getProperty("java.class.path"),
                SimMain.class.getName(),
                "replay",
                "-",
                "--json",
                "--seed",
                "1",
                "--threads",
                "8")
            .redirectInput(zip(trace).toFile())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    Json result =
        Json.parse(new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8));
    assertThat(process.waitFor()).isZero();
    assertThat(result.whole("true_median")).isEqualTo(events / 2 - 1);
    assertThat(result.get("quantiles").get("0.99").whole("true")).isEqualTo(events / 100 * 99 - 1);
    assertThat(result).isEqualTo(replay(trace).result());
    assertThat(temporary).isEmptyDirectory();
  }

  private Path zip(Path file) throws IOException {
    Path zipped = folder.resolve("zipped");
    try (OutputStream out =
        new GZIPOutputStream(Files.newOutputStream(zipped)) {
          {
            def.setLevel(1);
          }
        }) {
      Files.copy(file, out);
    }
    return zipped;
  }
}
