package dev.thimble.agent.statistic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.thimble.agent.query.Talker;
import dev.thimble.agent.statistic.distinct.DistinctStatistic;
import dev.thimble.agent.statistic.top.TopStatistic;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.merge.Merger;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Sampled;
import dev.thimble.agent.testing.Traffic;
import dev.thimble.core.estimate.Bounded;
import dev.thimble.core.random.SeededBits;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TalkersTest {
  private static final Sampled COUNTING =
      Sampled.by(List.of("--top", "src:bytes", "--count-distinct", "src", "--size", "4"));

  private final SplittableRandom random = new SplittableRandom(21);
  private final Map<String, Long> truth = new HashMap<>();

  @TempDir Path folder;

  private byte[] skewed(int packets) {
    Traffic traffic = new Traffic();
    for (int i = 0; i < packets; i++) {
      int host = (int) Math.pow(60_000, random.nextDouble());
      int length = random.nextInt(60, 1515);
      truth.merge("10.0." + host / 256 + "." + host % 256, (long) length, Long::sum);
      traffic.add(i, Traffic.ipv4(0x0A00_0000 + host), Traffic.ipv4(1), length);
    }
    return traffic.bytes();
  }

  private Outcome sample(byte[] capture, String flags) {
    Path file = Inputs.write(folder.resolve("link.pcap"), capture);
    return Outcome.withLog("sample", file, "--seed", 1, List.of(flags.split(" ")));
  }

  private long allBytes() {
    return truth.values().stream().mapToLong(Long::longValue).sum();
  }

  @Test
  void aPacketWithEqualEndsCountsOnceAndEachEntrySaysHowItWasFound() {
    byte[] capture =
        new Traffic()
            .add(0, Traffic.ipv4(1), Traffic.ipv4(1), 100)
            .add(1, Traffic.ipv4(1), Traffic.ipv4(2), 300)
            .bytes();
    Json result = sample(capture, "--json --top host:bytes --count-distinct host").result();
    assertThat(result.get("top").get("host:bytes").elements())
        .extracting(
            entry ->
                entry.text("key")
                    + " "
                    + entry.get("amount").whole("high")
                    + " "
                    + entry.real("low")
                    + " "
                    + entry.get("certain").value())
        .containsExactly("0.0.0.1 400 1.0 true", "0.0.0.2 300 0.75 true");
    assertThat(result.get("distinct").get("host").whole("high")).isEqualTo(2);
    Json weighted =
        sample(capture, "--json --top host:bytes --sampler weighted --weight length").result();
    Json second = weighted.get("top").get("host:bytes").elements().get(1);
    assertThat(second.get("certain").value()).isEqualTo("false");
    assertThat(second.real("estimate")).isEqualTo(0.75);
  }

  @ParameterizedTest
  @CsvSource({"0,0", "1,0", "1,99", "1440,5"})
  void aMergedDayKeepsItsBoundsThoughSomeWindowsWereFitted(int fitted, int steps) {
    Merger day = new Merger(4, new SeededBits(1));
    long starvedBytes = 0;
    for (int minute = 0; minute < 1440; minute++) {
      long before = minute < fitted ? allBytes() : 0;
      Summary window = COUNTING.of(skewed(minute == 0 ? 20 : 400), minute);
      starvedBytes += minute < fitted ? allBytes() - before : 0;
      day.add(minute < fitted ? shrunk(window, steps) : window, "a window");
    }
    Report report = COUNTING.spec().report(day.result());
    assertThat(report.top("src:bytes")).hasSize(10);
    long widest = fitted > 1 ? allBytes() / 60 : allBytes() / 257 + starvedBytes;
    for (Talker talker : report.top("src:bytes")) {
      Bounded amount = talker.amount();
      assertThat((double) truth.get(talker.key())).isBetween(amount.low(), amount.high());
      assertThat(amount.high() - amount.low()).isLessThanOrEqualTo((double) widest);
    }
    Bounded hosts = report.distinct("src");
    assertThat((double) truth.size()).isBetween(hosts.low(), hosts.high());
    assertThat(hosts.high() / hosts.low()).isLessThan(fitted > 1 ? 2 : 1.08);
  }

  private static Summary shrunk(Summary window, int steps) {
    Stats stats = window.stats();
    for (Statistic statistic : List.of(TopStatistic.INSTANCE, DistinctStatistic.INSTANCE)) {
      Counted part = stats.of(statistic);
      for (int step = 0; step < steps && part != null; step++) {
        part = part.shrink(COUNTING.spec().questions(), window.totals());
      }
      stats = stats.without(statistic).with(part);
    }
    return window.withStats(stats).withLabel(window.label().with(Label.Flag.FITTED, true));
  }

  @Test
  void oneCoarseCountDoesNotBlurAFineOne() {
    Merger both = new Merger(4, new SeededBits(1));
    both.add(COUNTING.of(skewed(20_000), 1), "the first");
    both.add(shrunk(COUNTING.of(skewed(20), 2), 2), "the second");
    Bounded hosts = COUNTING.spec().report(both.result()).distinct("src");
    assertThat((double) truth.size()).isBetween(hosts.low(), hosts.high());
    assertThat(hosts.high() / hosts.low()).isLessThan(1.09);
  }

  @Test
  void aFieldThatOneWindowDidNotCountComesFromTheSample() {
    Merger both = new Merger(4, new SeededBits(1));
    both.add(COUNTING.of(skewed(500), 1), "the first");
    both.add(Sampled.by(List.of("--top", "dst")).of(skewed(500), 2), "the second");
    Report report = COUNTING.spec().report(both.result());
    assertThat(report.distinct("src")).isNull();
    assertThat(report.top("src:bytes"))
        .isNotEmpty()
        .noneMatch(Talker::certain)
        .allSatisfy(
            talker ->
                assertThat((double) truth.get(talker.key()) / allBytes())
                    .isBetween(talker.share().low(), talker.share().high()));
  }

  @Test
  void theTerminalSaysWhatEachFigureIsOf() {
    byte[] capture = skewed(3000);
    String kept = "--sampler distinct --column src --size 64";
    assertThat(sample(capture, kept).out())
        .startsWith("src: 64 kept of more distinct values, in 3,000 events");
    assertThat(sample(capture, kept + " --count-distinct src").out())
        .startsWith("src: 64 kept of about 1,");
    assertThat(
            sample(capture, kept + " --count-distinct src --json")
                .result()
                .get("distinct")
                .get("src")
                .real("estimate"))
        .isCloseTo(truth.size(), within(0.04 * truth.size()));
    assertThat(sample(capture, "--sampler chop-exact --weight length --size 8").out())
        .containsPattern("mean .*; of all packets\n")
        .containsPattern("quantiles .*; by bytes\n");
    assertThat(sample(capture, "--per src --max-keys 2").err()).contains("--top");
  }

  @Test
  void refusesWhatItCannotCount() {
    byte[] log = "a\n1\n".getBytes(StandardCharsets.UTF_8);
    sample(log, "--top value:bytes").assertRefused(2, "only packets");
    sample(log, "--count-distinct host").assertRefused(2, "only packets");
    sample(log, "--counters 8").assertRefused(2, "top");
    sample(skewed(1), "--top src:bytes --scale 8").assertRefused(2, "length on the wire");
  }
}
