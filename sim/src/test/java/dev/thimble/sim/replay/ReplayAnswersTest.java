package dev.thimble.sim.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.sim.cli.SimMain;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The answers that a replay shows are those that the agent publishes, beside the sample's. */
class ReplayAnswersTest {
  @TempDir Path folder;

  private static Outcome replay(Object... args) {
    return ReplayCommandTest.replay(args);
  }

  private static List<Json> sample(Object... args) {
    return Outcome.ofAgent("sample", "--seed", 1, "--json", List.of(args)).results();
  }

  private Path spread(int events) {
    SplittableRandom random = new SplittableRandom(1);
    return Inputs.write(
        folder.resolve("spread"),
        random
            .doubles(events)
            .mapToObj(u -> Math.exp(12 * u) + "\n")
            .collect(Collectors.joining()));
  }

  @Test
  void theErrorsAreThoseOfTheAgentsOwnWindows() throws IOException {
    Path trace = spread(9000);
    double[] values = Files.readAllLines(trace).stream().mapToDouble(Double::parseDouble).toArray();
    List<Json> windows =
        sample(trace, "--window", 3000, "--size", 400, "--bins", 16, "--quantile", 0.999);
    Json result =
        replay(
                trace,
                "--window",
                3000,
                "--size",
                400,
                "--bins",
                16,
                "--quantile",
                0.999,
                "--trials",
                1)
            .result();
    for (String q : List.of("0.5", "0.9", "0.99", "0.999")) {
      DoubleSummaryStatistics errors = new DoubleSummaryStatistics();
      for (int w = 0; w < windows.size(); w++) {
        double[] sorted = Arrays.stream(values, 3000 * w, 3000 * (w + 1)).sorted().toArray();
        double truth = sorted[(int) Math.round(Double.parseDouble(q) * 3000) - 1];
        errors.accept(
            Math.abs(windows.get(w).get("stats").get("quantiles").get(q).real("estimate") - truth));
      }
      Json answer = result.get("quantiles").get(q).get("answer");
      assertThat(answer.real("max_value_error")).isPositive().isEqualTo(errors.getMax());
      assertThat(answer.real("mean_value_error"))
          .isCloseTo(errors.getAverage(), withinPercentage(1e-9));
      assertThat(answer.text("basis")).isEqualTo("certain");
      assertThat(answer.real("coverage")).isEqualTo(1);
      assertThat(result.get("quantiles").get(q).real("true"))
          .isBetween(answer.real("low"), answer.real("high"));
    }
  }

  @ParameterizedTest
  @EnumSource
  void underEverySamplerTheWindowsAddUpToTheCountsOfTheWhole(SamplerKind kind) {
    Path trace = Inputs.write(folder.resolve("log.csv"), Inputs.log(2000));
    List<Object> flags =
        new ArrayList<>(List.of(trace, "--size", 8, "--extremes", 2, "--bins", 32));
    flags.addAll(Inputs.flagsFor(kind.label()));
    Json whole = sample(flags.toArray()).get(0);
    flags.addAll(List.of("--window", 300, "--max-events", 300, "--trials", 2));
    Json result = replay(flags.toArray()).result();
    assertThat(result.whole("windows")).isEqualTo(7);
    assertThat(result.get("census")).isEqualTo(whole.get("census"));
    assertThat(result.get("stats").without("mean", "stddev"))
        .isEqualTo(whole.get("stats").without("mean", "stddev"));
    assertThat(result.get("stats").real("mean")).isCloseTo(999.5, within(1e-9));
    assertThat(result.get("stats").real("stddev"))
        .isCloseTo(whole.get("stats").real("stddev"), within(1e-9));
  }

  @Test
  void aFractionIsExactWhereTheAgentCountsItAndTheSamplesErrorStandsBeside() {
    Path trace = spread(5000);
    List<Json> lines =
        replay(
                trace,
                "--sampler",
                "sliding,fast",
                "--last",
                500,
                "--size",
                16,
                "--window",
                1000,
                "--fraction",
                "value>777")
            .results();
    Json sliding = lines.get(0).get("fractions").get("value>777");
    Json fast = lines.get(1).get("fractions").get("value>777");
    assertThat(sliding.get("answer").text("basis")).isEqualTo("confidence");
    assertThat(sliding.get("answer").real("max_error"))
        .isPositive()
        .isEqualTo(sliding.real("max_error"));
    assertThat(fast.get("answer").text("basis")).isEqualTo("exact");
    assertThat(fast.get("answer").real("estimate")).isEqualTo(fast.real("true"));
    assertThat(fast.get("answer").real("exact_share")).isEqualTo(1);
    assertThat(fast.get("answer").real("max_error")).isZero();
    assertThat(fast.real("max_error")).isGreaterThan(0.1);
  }

  @Test
  void withoutACensusTheAnswersAreTheSamples() {
    Json median =
        replay(spread(2000), "--bins", 0, "--size", 64).result().get("quantiles").get("0.5");
    assertThat(median.get("answer").text("basis")).isEqualTo("confidence");
    assertThat(median.get("answer").real("mean_value_error"))
        .isEqualTo(median.real("mean_value_error"));
  }

  @Test
  void talkersAreJudgedAgainstTheirTrueSharesAndDistinctGoesWithout() {
    Path trace = Inputs.write(folder.resolve("a.pcap"), Inputs.capture(2800));
    Json sampled = sample(trace, "--size", 64, "--top", "proto", "--top", "src").get(0);
    List<Json> lines =
        replay(
                trace,
                "--size",
                64,
                "--top",
                "proto",
                "--top",
                "src",
                "--sampler",
                "frugal,distinct",
                "--trials",
                1)
            .results();
    Json result = lines.get(0);
    List<Json> talkers = result.get("top").get("src").elements();
    assertThat(talkers.stream().map(talker -> talker.without("true", "basis")))
        .containsExactlyElementsOf(
            sampled.get("top").get("src").elements().stream()
                .map(talker -> talker.without("amount", "certain"))
                .toList());
    assertThat(talkers).hasSize(7).allMatch(talker -> talker.real("true") == 1 / 7.0);
    assertThat(
            result.get("top").get("proto").elements().stream().map(talker -> talker.real("true")))
        .containsExactly(0.75, 0.25);
    assertThat(result.get("top_errors").get("src").real("max_error"))
        .isEqualTo(
            talkers.stream()
                .mapToDouble(talker -> Math.abs(talker.real("estimate") - 1 / 7.0))
                .max()
                .orElseThrow());
    assertThat(lines.get(1).has("top")).isFalse();
    replay(trace, "--top", "src", "--sampler", "distinct").assertRefused(2, "--top");

    Json byBytes =
        replay(
                trace,
                "--top",
                "proto",
                "--sampler",
                "weighted",
                "--weight",
                "length",
                "--size",
                500,
                "--window",
                500,
                "--trials",
                1)
            .result();
    assertThat(byBytes.get("top_errors").get("proto").real("max_error")).isZero();
  }

  @Test
  void theAdviceForTheAnswersCountsOnTheCensus() {
    String values =
        IntStream.range(0, 6000).mapToObj(i -> i * 37 % 200 + "\n").collect(Collectors.joining());
    Path trace = Inputs.write(folder.resolve("values"), values);
    Json counted = replay(trace, "--error", 0.1).result();
    assertThat(counted.whole("answers_size")).isEqualTo(1);
    assertThat(counted.whole("recommended_size")).isGreaterThan(150);
    assertThat(counted.whole("exact_bins")).isEqualTo(200);
    assertThat(replay(trace, "--bins", 200, "--size", 1).result().real("max_answer_error"))
        .isZero();
    assertThat(replay(trace, "--bins", 199, "--size", 1).result().get("census").whole("shift"))
        .isPositive();

    long size = replay(trace, "--error", 0.1, "--bins", 0).result().whole("answers_size");
    assertThat(size).isBetween(100L, 265L);
    Json other =
        Outcome.of(
                new SimMain(),
                "replay",
                trace,
                "--bins",
                0,
                "--size",
                size,
                "--trials",
                2000,
                "--seed",
                2,
                "--json")
            .result();
    assertThat(other.real("answer_error_at_confidence")).isLessThanOrEqualTo(0.1);
  }

  @Test
  void theTerminalSaysHowSureEachAnswerIs() {
    Path trace = Inputs.write(folder.resolve("a.pcap"), Inputs.capture(2800));
    Outcome shown =
        Outcome.of(
            new SimMain(),
            "replay",
            trace,
            "--size",
            64,
            "--seed",
            1,
            "--trials",
            3,
            "--top",
            "proto",
            "--fraction",
            "proto=udp");
    assertThat(shown.out())
        .containsPattern("highest +1059 at 20")
        .containsPattern("quantile 0.9 .* to \\d+, certain")
        .containsPattern("proto=udp +25.00% +25.00% +exact")
        .containsPattern("tcp +75.00% +75.00% +exact");
  }

  @Test
  void bytesAndDistinctCountsAreSetBesideTheirTruth() {
    Path trace = Inputs.write(folder.resolve("link.pcap"), Inputs.capture(2800));
    Json result =
        replay(
                trace,
                "--top",
                "host:bytes",
                "--counters",
                2,
                "--count-distinct",
                "host",
                "--window",
                100,
                "--trials",
                1)
            .result();
    Json largest = result.get("top").get("host:bytes").elements().get(0);
    assertThat(largest.text("key") + " " + largest.text("basis")).isEqualTo("10.0.0.99 certain");
    assertThat(largest.real("true")).isEqualTo(1);
    assertThat(result.get("top_errors").get("host:bytes").real("coverage")).isEqualTo(1);
    assertThat(result.get("distinct").get("host").whole("true")).isEqualTo(8);
    assertThat(result.get("distinct").get("host").whole("estimate")).isEqualTo(8);
  }
}
