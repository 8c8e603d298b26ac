package dev.thimble.agent.cli;

import static dev.thimble.agent.testing.Inputs.write;
import static dev.thimble.agent.testing.Outcome.ofAgent;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.thimble.agent.support.settings.Setting;
import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.core.testing.Rounds;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class SampleCommandTest {
  @TempDir Path folder;
  private Path log;

  @BeforeEach
  void writeLog() {
    log = write(folder.resolve("log.csv"), Inputs.log(1000));
  }

  private Outcome sample(Object input, Object... flags) {
    return ofAgent(
        "sample",
        input,
        "--json",
        "--seed",
        1,
        List.of(flags).stream().flatMap(SampleCommandTest::words).toList());
  }

  private static Stream<?> words(Object flag) {
    return flag instanceof List<?> list ? list.stream() : Stream.of(flag);
  }

  @Test
  void aSampleOfEverythingIsExact() {
    Json result = sample(log, "--column", "level", "--fraction", "value>=900").result();
    assertThat(List.of("seen", "size", "min", "max", "random_bits").stream().map(result::whole))
        .containsExactly(1000L, 1000L, 0L, 999L, 0L);
    assertThat(result.get("quantiles").whole("0.5")).isEqualTo(499);
    assertThat(result.get("quantiles").whole("0.99")).isEqualTo(989);
    assertThat(result.real("rank_error")).isZero();
    Json share = result.get("fractions").get("value>=900");
    assertThat(List.of("low", "estimate", "high").stream().map(share::real)).containsOnly(0.1);
    assertThat(result.sample().get(1).text("time")).isEqualTo("2023-11-14T22:14:01Z");
  }

  @Test
  void anErrorChoosesTheSize() {
    Json result = sample(log, "--error", 0.1, "--confidence", 0.95).result();
    assertThat(result.whole("size")).isEqualTo(185);
    assertThat(result.real("rank_error")).isCloseTo(0.09985, within(1e-5));
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void filePipeAndGzipGiveOneSampleWhoseItemsAreTheirEvents(SamplerKind kind) throws Exception {
    List<String> flags = Inputs.flagsFor(kind.label());
    Json result = sample(log, "--size", 8, flags).result();
    assertThat(result.sample()).hasSize(8);
    if (kind.hasSlots()) {
      assertThat(result.column("value")).isEqualTo(result.column("index")).isSorted();
    } else {
      assertThat(result.sample())
          .allMatch(item -> item.whole("count") == 1 + item.whole("value") % 3);
    }
    Path zipped = folder.resolve("log.gz");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(zipped))) {
      Files.copy(log, out);
    }
    assertThat(sample(zipped, "--size", 8, flags).result()).isEqualTo(result);
    Object[] args = ("sample - --json --seed 1 --size 8 " + String.join(" ", flags)).split(" ");
    try (AgentProcess pipe = new AgentProcess(folder, args)) {
      assertThat(pipe.feed(Files.readAllBytes(log)).finish().result()).isEqualTo(result);
    }
  }

  @Test
  void recordedBitsRepeatARunAndAreAllThatItCounted() throws IOException {
    Path bits = folder.resolve("bits");
    List<Object> flags = List.of("sample", log, "--json", "--size", 5, "--window", 400);
    List<Json> first = ofAgent(flags, "--entropy", "os", "--record-entropy", bits).results();
    List<Json> second = ofAgent(flags, "--entropy", bits).results();
    assertThat(second.stream().map(Json::sample))
        .isEqualTo(first.stream().map(Json::sample).toList());
    long drawn = first.stream().mapToLong(window -> window.whole("random_bits")).sum();
    assertThat(Files.size(bits)).isEqualTo((drawn + 7) / 8);
    ofAgent("sample", log, "--size", 100, "--entropy", bits)
        .assertRefused(1, "the random bits ran out");
  }

  @Test
  void spansAlignToTheEpochAndALateEventJoinsTheOpenWindow() {
    String rows =
        "time,v\n2024-01-01 00:00:07,1\n2024-01-01 00:00:12,2\n2024-01-01 00:00:03,3\n2024-01-01 00:00:45,4\n";
    List<Json> windows = sample(write(log, rows), "--window", "10s").results();
    assertThat(windows.stream().map(window -> window.column("value")))
        .containsExactly(List.of(1L), List.of(2L, 3L), List.of(4L));
    assertThat(windows.get(2).text("start")).isEqualTo("2024-01-01T00:00:40");
    assertThat(windows.get(2).text("end")).isEqualTo("2024-01-01T00:00:50");
  }

  @Test
  void countedWindowsShareOutTheSkippedRecords() {
    List<Json> windows = sample(write(log, "v\n1\nNA\n2\n3\n4\nNA\n"), "--window", 2).results();
    assertThat(windows.stream().map(window -> window.whole("skipped"))).containsExactly(1L, 1L);
    assertThat(windows.get(1).column("index")).containsExactly(0L, 1L);
  }

  @Test
  void noEventsGiveNullStatistics() {
    Json result = sample(write(folder.resolve("empty.pcap"), Inputs.capture(0))).result();
    assertThat(result.sample()).isEmpty();
    assertThat(List.of("min", "max", "quantiles", "rank_error"))
        .allMatch(key -> result.has(key) && result.get(key).value() == null);
  }

  @Test
  void packetsCarryTheirFlowsAndOutHoldsThemWhole() {
    Path capture = write(folder.resolve("in.pcap"), Inputs.capture(400));
    Json all =
        sample(capture, "--fraction", "proto=udp", "--fraction", "port=53,src=10.0.0.0/31")
            .result();
    assertThat(all.get("fractions").get("proto=udp").real("estimate")).isEqualTo(0.25);
    assertThat(all.get("fractions").get("port=53,src=10.0.0.0/31").real("estimate"))
        .isEqualTo(115 / 400.0);
    Json second = all.sample().get(1);
    assertThat(List.of("proto", "src", "dst").stream().map(second::text))
        .containsExactly("tcp", "10.0.0.1", "10.0.0.99");
    Path out = folder.resolve("out.pcap.gz");
    List<Long> kept =
        sample(capture, "--size", 5, "--window", 200, "--out", out).results().stream()
            .flatMap(window -> window.column("value").stream())
            .toList();
    assertThat(sample(out).result().column("value")).hasSize(10).isEqualTo(kept);
    Json sources =
        sample(capture, "--sampler", "distinct", "--size", 10, "--column", "src").result();
    assertThat(sources.sample()).hasSize(7);
    assertThat(sources.sample().get(0).text("value")).isEqualTo("10.0.0.0");
    assertThat(sources.sample().get(0).whole("count")).isEqualTo(58);
  }

  @Test
  void noFileReplacesAnInputOrAppearsAfterAFailure() throws IOException {
    Path link = Files.createSymbolicLink(folder.resolve("link"), log);
    for (String flag : List.of("--out", "--snapshot", "--record-entropy")) {
      sample(log, flag, link).assertRefused(2, "will not write over");
    }
    Path out = write(folder.resolve("out.csv"), "earlier");
    sample(log, "--out", out, "--snapshot", out).assertRefused(2, "will not write over");
    sample(
            log,
            "--out",
            out,
            "--snapshot",
            folder.resolve("s"),
            "--window",
            10,
            "--column",
            "level",
            "--value-bits",
            8)
        .assertRefused(1, "log.csv:258: 256 does not fit --value-bits 8");
    assertThat(out).hasContent("earlier");
    assertThat(log).hasContent(Inputs.log(1000));
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("log.csv", "link", "out.csv");
  }

  @Test
  void packingChangesOnlyTheState() {
    Path signed = write(folder.resolve("signed.txt"), Inputs.numbers(-128, 127));
    Json wide = sample(signed, "--size", 64).result();
    Json packed = sample(signed, "--size", 64, "--value-bits", 8, "--max-events", 256).result();
    assertThat(packed.sample()).isEqualTo(wide.sample());
    assertThat(packed.whole("state_bits")).isLessThan(wide.whole("state_bits") / 2);
    sample(signed, "--max-events", 255).assertRefused(1, "signed.txt:256", "at most 255 events");
    assertThat(sample(log, "--time-bits", 21).result().sample())
        .isEqualTo(sample(log).result().sample());
    sample(log, "--time-bits", 20).assertRefused(1, "--time-bits 20");
  }

  @Test
  void weightedQuantilesCountEachItemByItsWeight() {
    Path rows = write(log, "v,w\n1,1\n2,0\n3,1\n4,8\n");
    Json result = sample(rows, "--column", "v", "--sampler", "weighted", "--weight", "w").result();
    assertThat(result.column("value")).containsExactly(1L, 3L, 4L);
    assertThat(result.get("quantiles").whole("0.5")).isEqualTo(4);
    Json cut =
        sample(rows, "--column", "v", "--sampler", "weighted", "--weight", "w", "--size", 2)
            .result();
    assertThat(cut.get("rank_error").value()).isNull();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --size 0                 | --size: must be from 1 to 10000000, not 0
          --size 2000000000        | --size: must be from 1 to 10000000
          --size 5 --error 0.1     | not both
          --confidence 1           | --confidence: must be between 0 and 1
          --sampler best           | There are frugal, reservoir
          --sampler sliding        | --last
          --weight load            | it is for chop, chop-exact, weighted
          --window soon            | --window
          --fraction proto=udp     | which a sample of readings lacks
          --fraction value         | no comparison
          --entropy os             | not both
          """)
  void badUsageIsNamed(String flags, String message) {
    sample(log, List.of(flags.split(" "))).assertRefused(2, message);
  }

  @Test
  void theSummaryAndTheFirstSkippedRecordAreShown() throws Exception {
    try (AgentProcess agent = new AgentProcess(folder, "sample", "-", "--size", 10)) {
      Outcome outcome =
          agent
              .feed("v\n" + Inputs.numbers(1, 50) + "oops\u001b[2J\n" + Inputs.numbers(51, 99))
              .finish();
      assertThat(outcome.out())
          .contains(
              "10 of 99 events", "range        1 to 99", "99% 99 (exact)", "random bits", "#");
      assertThat(outcome.err())
          .contains("skipped 1 record", "stdin:52", "oops")
          .doesNotContain("\u001b");
    }
  }

  @Test
  void outliersStretchOnlyTheEndBins() {
    Path spiky = write(log, Inputs.numbers(1, 198) + "-5000\n90000\n");
    assertThat(ofAgent("sample", spiky, "--seed", 1).out())
        .contains("-5000 to    20  10.0% #", "20 to    40  10.0% #", "180 to 90000  10.0% #");
  }

  @Test
  void aSampleThatOutgrowsTheHeapIsRefusedInWords() throws Exception {
    try (AgentProcess agent = new AgentProcess(folder, "sample", log, "--size", "1e7")) {
      agent.finish().assertRefused(1, "MB of heap", "JAVA_OPTS");
    }
  }

  static List<SamplerKind> kinds() {
    return Rounds.cases(List.of(SamplerKind.values()), 2);
  }

  @Test
  void theHelpHasTheCommonFlagsFirstEveryFlagOnceAndTwoExamples() {
    String help = Outcome.ofAgent("sample", "--help").out();
    assertThat(help)
        .containsSubsequence(
            "Common:",
            "--column=",
            "Packets:",
            "--sampler=",
            "Examples:",
            "sample log.csv",
            "sample link.pcap");
    for (Setting<?> flag : new SampleCommand().flags()) {
      assertThat(help.lines().filter(line -> line.matches(" {1,8}" + flag.flag() + "([= ].*)?")))
          .as(flag.flag())
          .hasSize(1);
    }
  }
}
