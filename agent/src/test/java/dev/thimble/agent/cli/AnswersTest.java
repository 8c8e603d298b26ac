package dev.thimble.agent.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import dev.thimble.agent.summary.json.ResultReader;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.core.stream.SamplerKind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What is counted over every event, as a user of {@code sample} sees it. */
class AnswersTest {
  @TempDir Path folder;

  private Outcome sample(String text, Object... flags) {
    List<Object> args =
        new ArrayList<>(
            List.of(
                "sample", Inputs.write(folder.resolve("log.csv"), text), "--json", "--seed", 1));
    args.addAll(List.of(flags));
    return Outcome.withLog(args.toArray());
  }

  private static List<Long> indexes(Json stats, String end) {
    return stats.get(end).elements().stream().map(item -> item.whole("index")).toList();
  }

  @ParameterizedTest
  @EnumSource(SamplerKind.class)
  void everySamplerCountsEveryEvent(SamplerKind kind) {
    List<Object> flags = new ArrayList<>(Inputs.flagsFor(kind.label()));
    flags.addAll(List.of("--size", 4, "--fraction", "value<100", "--quantile", 0.25));
    Json result = sample(Inputs.log(200), flags.toArray()).result();
    Json stats = result.get("stats");
    assertThat(stats.real("sum")).isEqualTo(199 * 100);
    assertThat(stats.real("stddev")).isCloseTo(Math.sqrt((200 * 200 - 1) / 12.0), within(1e-9));
    assertThat(stats.real("last")).isEqualTo(199);
    assertThat(stats.get("quantiles").get("0.25").real("low")).isEqualTo(49);
    assertThat(stats.get("highest").elements().get(0).text("time"))
        .isEqualTo("2023-11-14T22:17:19Z");
    assertThat(result.get("census").get("bins").elements()).hasSize(200);
    Json share = result.get("fractions").get("value<100");
    boolean counted = kind.hasSlots() && kind != SamplerKind.SLIDING && !flags.contains("--weight");
    assertThat(new Json(0.5).equals(share.get("low")) && share.get("low").equals(share.get("high")))
        .isEqualTo(counted);
  }

  @Test
  void extremesAreThoseOfASortInWhichTheEarlierWinsATie() {
    Random random = new Random(1);
    for (int round = 0; round < 40; round++) {
      List<String> values =
          random
              .ints(1 + random.nextInt(60), -3, 4)
              .mapToObj(v -> v == 0 && random.nextBoolean() ? "-0.0" : "" + v)
              .toList();
      int most = 1 + random.nextInt(9);
      Json stats =
          sample(String.join("\n", values) + "\n", "--extremes", most, "--size", 1)
              .result()
              .get("stats");
      for (int sign : new int[] {1, -1}) {
        Comparator<Long> order =
            Comparator.comparingDouble(
                i -> sign * Double.parseDouble(values.get(i.intValue())) + 0.0);
        assertThat(indexes(stats, sign == 1 ? "lowest" : "highest"))
            .isEqualTo(
                LongStream.range(0, values.size()).boxed().sorted(order).limit(most).toList());
      }
    }
  }

  @Test
  void aSumThatOverflowsIsNullAndNoNumbersGiveNoStats() {
    Json huge = sample("1.7e308\n1.7e308\n").result().get("stats");
    assertThat(huge.get("sum").value()).isNull();
    assertThat(huge.real("mean")).isEqualTo(1.7e308);
    assertThat(sample("").result().get("stats").value()).isNull();
  }

  @Test
  void withNoBinsTheBoundsComeFromTheSample() {
    Json result = sample(Inputs.numbers(1, 5000), "--bins", 0, "--size", 200).result();
    Json median = result.get("stats").get("quantiles").get("0.5");
    assertThat(result.get("census").value()).isNull();
    assertThat(2500.0).isStrictlyBetween(median.real("low"), median.real("high"));
    sample("1\n", "--bins", 1).assertRefused(2, "--bins", "0, or 2 or more");
  }

  @Test
  void theTerminalGivesAnEstimateOnlyTheDigitsThatItsBoundsBearOut() {
    assertThat(Outcome.withLog("sample", "examples/wakeups.csv", "--size", 64, "--seed", 1).out())
        .contains("median 122.7, 90% 2588, 99% 9049", "120 to 123, 2563 to 2664, 9049");
  }

  @Test
  void aScaleKeepsDecimalsShortAndTheUnitIsNamed() {
    Json result = sample("217\n3\n", "--scale", 0.1, "--offset", -1.5, "--unit", "°C").result();
    assertThat(List.of(result.real("min"), result.real("max"))).containsExactly(-1.2, 20.2);
    assertThat(result.text("unit")).isEqualTo("°C");
  }

  @Test
  void aRateSkipsTheFirstReadingAndAFallOfEachKey() {
    String log =
        """
        time,meter,bytes
        2026-01-01T00:00:00Z,a,9007199254740993
        2026-01-01T00:00:00Z,b,50
        2026-01-01T00:00:02Z,a,9007199254740996
        2026-01-01T00:00:04Z,b,10
        2026-01-01T00:00:04Z,b,20
        2026-01-01T00:00:09Z,b,60
        """;
    List<Json> results =
        sample(log, "--rate", "--per", "meter", "--column", "bytes", "--scale", 8).results();
    assertThat(results)
        .extracting(r -> r.real("max"), r -> r.whole("seen"), r -> r.whole("skipped"))
        .containsExactly(tuple(12.0, 1L, 1L), tuple(80.0, 1L, 3L));
    sample("1\n2\n", "--rate").assertRefused(1, "log.csv:1", "needs times");
  }

  @Test
  void aCounterThatIsMisreadOnceGivesNoSpike() {
    String log =
        "time,n\n1700000000,800\n1700000010,0\n1700000020,840\n1700000030,5\n1700000040,15\n";
    Json rates = sample(log, "--column", "n", "--rate").result();
    assertThat(List.of(rates.real("min"), rates.real("max"))).containsExactly(1.0, 2.0);
    assertThat(rates.whole("seen")).isEqualTo(2);
  }

  @Test
  void eachColumnMayHaveItsOwnUnitScaleAndOffset() {
    String log = "temp,hum,load\n215,40,3\n";
    List<Json> results =
        sample(
                log,
                "--column",
                "temp",
                "--column",
                "2",
                "--column",
                "load",
                "--scale",
                "temp=0.1",
                "--offset",
                "1",
                "--offset",
                "hum=0",
                "--unit",
                "Temp=C",
                "--unit",
                "2=%")
            .results();
    assertThat(results)
        .extracting(r -> r.real("max"), r -> r.has("unit") ? r.text("unit") : "")
        .containsExactly(tuple(22.5, "C"), tuple(40.0, "%"), tuple(4.0, ""));
    assertThat(sample(log, "--unit", "a=b").result().text("unit")).isEqualTo("a=b");
    assertThat(sample(log, "--column", "temp", "--column", "hum", "--unit", "C").err())
        .contains("one unit is given to temp and hum", "--unit temp=C");
    sample(log, "--scale", "hum=2").assertRefused(2, "no chosen column", "temp");
    sample(log, "--scale", "2", "--scale", "3").assertRefused(2, "twice");
  }

  @Test
  void whatMayMisleadIsWarnedOf() {
    String late =
        "time,v\n2026-01-01T01:00:00Z,1\n2026-01-01T00:00:00Z,2\n2026-01-01T00:00:01Z,3\n";
    Outcome setBack = sample(late, "--window", "10s");
    assertThat(setBack.result().whole("late")).isEqualTo(2);
    assertThat(setBack.err()).containsOnlyOnce("count as late").contains("log.csv:3");
    assertThat(sample(late).result().has("late")).isFalse();
    assertThat(sample("1\n2\n", "--window", "1h").err()).contains("no times");
    assertThat(sample("a\n215\n216\n21").err()).contains("log.csv:4", "cut off");
    assertThat(sample("a\n215\n217\n216").err()).doesNotContain("cut off");
  }

  // The README's stream: a reading a second for ten minutes, in steps of a sixteenth of a degree.
  @Test
  void aWindowIsSmall() throws IOException {
    Random random = new Random(1);
    StringBuilder log = new StringBuilder("time,temperature\n");
    for (int second = 0; second < 600; second++) {
      double value = Math.rint((21.4 + 0.3 * random.nextGaussian()) * 16) / 16;
      log.append(Instant.ofEpochSecond(1_772_323_200L + second))
          .append(',')
          .append(value)
          .append('\n');
    }
    Path snapshot = folder.resolve("window.snap");
    Outcome summary =
        sample(
            log.toString(),
            "--size",
            64,
            "--window",
            "10m",
            "--payload",
            "summary",
            "--snapshot",
            snapshot);
    assertThat(summary.out().length()).isLessThan(900);
    assertThat(summary.result().has("sample") || summary.result().has("census")).isFalse();
    assertThat(Files.size(snapshot)).isLessThan(460);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      [[2,1],[1,1],[3,1]] | order
      [[1,1],[2,5],[3,1]] | counts
      [[1,1],[2,0],[3,2]] | count
      """)
  void aCensusThatCannotBeTrueIsRefused(String bins, String cause) {
    String line = sample("1\n2\n3\n").out();
    assertThat(line).contains("[[1,1],[2,1],[3,1]]");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> read(line.replace("[[1,1],[2,1],[3,1]]", bins)))
        .withMessageContaining(cause);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> read(line.replace("\"max_bins\":256", "\"max_bins\":2")))
        .withMessageContaining("bins");
  }

  private static void read(String line) throws IOException {
    try (JsonParser json = new JsonFactory().createParser(line)) {
      json.nextToken();
      ResultReader.read(json);
    }
  }
}
