package dev.thimble.sim.fleet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.thimble.agent.query.Talker;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Sampled;
import dev.thimble.sim.cli.SimMain;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a merge answers beyond the sample that it keeps. */
class LaterQuestionsTest {
  private static final int DAY = 86_400;
  private static final int SPIKE = 50_000;

  @TempDir Path folder;

  private Path sample(String name, Object... args) {
    Outcome sampled = Outcome.ofAgent("sample", "--json", "--seed", 1, List.of(args));
    assertThat(sampled.status()).as(sampled.err()).isZero();
    return Inputs.write(folder.resolve(name), sampled.out());
  }

  private static Outcome merge(Object... args) {
    return Outcome.of(new SimMain(), "merge", "--json", "--seed", 1, List.of(args));
  }

  private static List<Json> list(Json json) {
    return ((List<?>) json.value()).stream().map(Json::new).toList();
  }

  private static List<Double> bounds(Json answer) {
    return Stream.of("low", "estimate", "high").map(answer::real).toList();
  }

  // A DS18B20 in soil: sixteenths of a degree, a daily swing, and three bad readings.
  @Test
  void aDayOfWindowsGivesExactAnswersAndTheTimeOfItsSpike() {
    Random noise = new Random(1);
    double[] day = new double[DAY];
    StringBuilder log = new StringBuilder("time,soil\n");
    Instant midnight = Instant.parse("2026-03-01T00:00:00Z");
    for (int second = 0; second < DAY; second++) {
      double degrees = 20 + 3 * Math.sin(2 * Math.PI * second / DAY) + noise.nextGaussian() / 10;
      day[second] = second >= SPIKE && second < SPIKE + 3 ? 61 : Math.rint(16 * degrees) / 16;
      log.append(midnight.plusSeconds(second)).append(',').append(day[second]).append('\n');
    }
    Path trace = Inputs.write(folder.resolve("day.csv"), log.toString());
    Path lines = sample("day.jsonl", trace, "--window", "10m", "--size", 64);
    Json merged = merge(lines, "--fraction", "value>22.3", "--quantile", 0.999).result();

    Arrays.sort(day);
    double share = Arrays.stream(day).filter(value -> value > 22.3).count() / (double) DAY;
    assertThat(bounds(merged.get("fractions").get("value>22.3"))).containsOnly(share);
    Json stats = merged.get("stats");
    assertThat(bounds(stats.get("quantiles").get("0.99"))).containsOnly(day[DAY / 100 * 99 - 1]);
    assertThat(bounds(stats.get("quantiles").get("0.999"))).containsOnly(day[86_313]);
    assertThat(stats.real("sum")).isCloseTo(Arrays.stream(day).sum(), within(1e-6));
    Json spike = list(stats.get("highest")).get(0);
    assertThat(spike.text("time")).isEqualTo(midnight.plusSeconds(SPIKE).toString());
    assertThat(spike.whole("index")).isEqualTo(SPIKE);
    assertThat(merged.get("census"))
        .isEqualTo(Outcome.ofAgent("sample", trace, "--json").result().get("census"));
  }

  @Test
  @EnabledIfSystemProperty(named = "thimble.data", matches = ".+")
  void aProtocolOfARealCaptureIsKnownToEightPoints() {
    Path capture = Path.of(System.getProperty("thimble.data"), "packets", "example2.pcap");
    Json counted = Outcome.ofAgent("sample", capture, "--json", "--fraction", "proto=udp").result();
    Path lines = sample("w.jsonl", capture, "--window", 200, "--size", 32);
    Json share = merge(lines, "--fraction", "proto=udp").result().get("fractions").get("proto=udp");
    assertThat(share.real("high") - share.real("low")).isLessThanOrEqualTo(0.08);
    assertThat(counted.get("fractions").get("proto=udp").real("estimate"))
        .isBetween(share.real("low"), share.real("high"));
  }

  @Test
  void eachWindowsCensusSettlesWhatTheMergedOneCannot() {
    Path trace = Inputs.write(folder.resolve("trace"), Inputs.numbers(1, 20_000));
    Path lines = sample("w.jsonl", trace, "--window", 200, "--size", 4);
    Json merged = merge(lines, "--fraction", "value>12345").result();
    assertThat(merged.get("census").whole("shift")).isPositive();
    assertThat(bounds(merged.get("fractions").get("value>12345"))).containsOnly(7655 / 20_000.0);
  }

  // Seeded; a sound interval misses with chance 0.01 at most.
  @ParameterizedTest
  @CsvSource({"frugal,''", "vitter,''", "weighted,''", "chop-exact,--weight=length"})
  void allItemsNarrowAShareAndTheTopTalkers(String sampler, String weight) {
    Path trace = Inputs.write(folder.resolve("a.pcap"), Inputs.capture(28_000));
    List<String> flags =
        new ArrayList<>(List.of("--sampler", sampler, "--window=280", "--size=32"));
    flags.addAll(weight.isEmpty() ? List.of() : List.of(weight));
    Path lines =
        Inputs.write(
            folder.resolve("w"),
            Outcome.ofAgent("sample", trace, flags, "--json", "--seed=1").out());
    Json merged = merge(lines, "--fraction", "proto=udp", "--top", "src").result();
    List<Double> udp = bounds(merged.get("fractions").get("proto=udp"));
    assertThat(0.25).isBetween(udp.get(0), udp.get(2));
    assertThat(udp.get(2) - udp.get(0)).isLessThan(0.09);
    assertThat(list(merged.get("top").get("src")))
        .hasSize(7)
        .allMatch(src -> src.real("low") < 1 / 7.0 && src.real("high") > 1 / 7.0)
        .allMatch(src -> src.real("high") - src.real("low") < 0.09);
  }

  // Sound intervals miss in over 33 of 150 trials with a chance below 0.00001.
  @Test
  void theTopOfAHundredEqualTalkersIsCoveredOverUnequalWindows() {
    Sampled sampled = Sampled.by(List.of("--size=16", "--bins=0"));
    int misses = 0;
    for (int trial = 0; trial < 150; trial++) {
      PooledEvidence evidence = new PooledEvidence(List.of(), List.of("value"));
      for (int window = 0; window < 8; window++) {
        evidence.add(
            sampled.of(Inputs.numbers(1, 100).repeat(1 + window * window / 4), 8 * trial + window));
      }
      List<Talker> top = evidence.top("value", 0.9);
      assertThat(top).hasSize(10);
      misses +=
          top.stream().anyMatch(key -> key.share().low() > 0.01 || key.share().high() < 0.01)
              ? 1
              : 0;
    }
    assertThat(misses).isLessThanOrEqualTo(33);
  }

  @Test
  void aKeyThatWasForgottenAmongManyKeepsItsTruthInItsRange() {
    Sampled whole = Sampled.by(List.of("--size=1000", "--bins=0"));
    PooledEvidence direct = new PooledEvidence(List.of(), List.of("value"));
    PooledEvidence joined = new PooledEvidence(List.of(), List.of("value"));
    // The key 999999999 comes once among 20,000 others, and then 50 times in each of 20 windows.
    for (int half = 0; half < 2; half++) {
      PooledEvidence part = new PooledEvidence(List.of(), List.of("value"));
      for (int window = 20 * half; window < 20 * half + 20; window++) {
        int heavy = window == 0 ? 1 : 50 * half;
        String rare = Inputs.numbers(1000L * window + heavy, 1000L * window + 999);
        Summary summary = whole.of("999999999\n".repeat(heavy) + rare, window);
        direct.add(summary);
        part.add(summary);
      }
      assertThat(part.save().length).isLessThan(300_000);
      joined.addSaved(part.save());
    }
    for (PooledEvidence evidence : List.of(direct, joined)) {
      Talker first = evidence.top("value", 0.99).get(0);
      assertThat(first.key()).isEqualTo("999999999");
      assertThat(first.share().low()).isEqualTo(1000 / 40_000.0);
      assertThat(first.share().high()).isBetween(1001 / 40_000.0, 1010 / 40_000.0);
    }
  }

  @Test
  void windowsOfOneSeedAreNotPooled() {
    Path trace = Inputs.write(folder.resolve("a.pcap"), Inputs.capture(4000));
    for (String name : List.of("a", "b")) {
      sample("unused", trace, "--window=100", "--size=16", "--snapshot", folder.resolve(name));
    }
    Function<Outcome, Double> width =
        merged -> {
          Json share = merged.result().get("fractions").get("proto=udp");
          return share.real("high") - share.real("low");
        };
    Path a = folder.resolve("a");
    assertThat(width.apply(merge(a, "--fraction=proto=udp"))).isLessThan(0.2);
    assertThat(width.apply(merge(a, folder.resolve("b"), "--fraction=proto=udp")))
        .isGreaterThan(0.3);
  }

  @Test
  void countedTalkersNeedNoAskingAndAPeriodChoosesWindows() {
    Path trace = Inputs.write(folder.resolve("link.pcap"), Inputs.capture(600));
    Path lines =
        sample(
            "link.jsonl",
            trace,
            "--window",
            "1m",
            "--size",
            2,
            "--top",
            "dst:bytes",
            "--count-distinct",
            "src");
    Json merged =
        merge(lines, "--from", "2023-11-14T22:15", "--to", "2023-11-14T23:17+01:00", "--top", "src")
            .result();
    assertThat(merged.whole("seen")).isEqualTo(120);
    assertThat(bounds(merged.get("top").get("dst:bytes").elements().get(0).get("amount")))
        .containsOnly(merged.get("stats").real("sum"));
    assertThat(merged.get("top").get("src").elements().get(0).get("certain").value())
        .isEqualTo("false");
    assertThat(bounds(merged.get("distinct").get("src"))).containsOnly(7.0);
    assertThat(merge(lines, "--count-distinct", "dst").err()).contains("cannot be made afterwards");
    merge(lines, "--from", "2024-01-01").assertRefused(1, "in that time");
    assertThat(Outcome.of(new SimMain(), "merge", lines).out())
        .contains("2 of 600 events", "merged from  20 sampled packets");
  }
}
