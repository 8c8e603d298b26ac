package dev.thimble.agent.window;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.entropy.Entropy;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Sampled;
import dev.thimble.agent.window.clock.EventClock;
import dev.thimble.agent.window.series.SeriesListener;
import dev.thimble.agent.window.spec.WindowRule;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.testing.Allocations;
import dev.thimble.core.testing.ChiSquare;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Columns and keys: who gets which event, and that their samples are unrelated. */
class RouterTest {
  @TempDir Path folder;

  private Outcome sample(String text, String flags, Object... more) {
    List<Object> args =
        new ArrayList<>(
            List.of(
                "sample", Inputs.write(folder.resolve("log.csv"), text), "--json", "--seed", 1));
    args.addAll(List.of(flags.split(" ")));
    args.addAll(List.of(more));
    return Outcome.withLog(args.toArray());
  }

  private static String brief(Json result) {
    return (result.has("column") ? result.text("column") + "/" : "")
        + (result.has("key") ? result.get("key").value() : "")
        + " "
        + result.column("value")
        + " "
        + result.whole("skipped");
  }

  @Test
  void anEmptyCellCountsOnlyInItsOwnColumn() {
    Outcome outcome =
        sample("a,b\n1,10\n,20\n3,\n,\n4,x\n5,50\n", "--column a --column b --window 3");
    assertThat(outcome.results())
        .map(RouterTest::brief)
        .containsExactly("a/ [1, 3] 1", "b/ [10, 20] 1", "a/ [4, 5] 0", "b/ [50] 1");
    assertThat(outcome.err()).containsOnlyOnce("no reading in column");
  }

  @Test
  void furtherKeysShareAResultAndASilentKeyGivesUpItsPlace() {
    String rows = "b,1 a,2 c,3  a,4 c,5 a,6  c,7 b,8 a,9";
    Outcome outcome =
        sample(
            "id,v\n" + rows.replaceAll(" +", "\n") + "\n",
            "--per id --column v --max-keys 2 --window 3");
    assertThat(outcome.results())
        .map(RouterTest::brief)
        .containsExactly(
            "a [2] 0",
            "b [1] 0",
            "null [3] 0",
            "a [4, 6] 0",
            "null [5] 0",
            "a [9] 0",
            "c [7] 0",
            "null [8] 0");
    assertThat(outcome.err()).containsOnlyOnce("more than 2 keys");
  }

  @Test
  void aRowThatSeveralResultsKeptIsWrittenOnceAndInOrder() throws IOException {
    String log = "id,a,b\nx,1,2\ny,3,4\nx,1,2\ny,,6\n";
    sample(log, "--per id --column a --column b --out", folder.resolve("out.csv")).results();
    assertThat(folder.resolve("out.csv")).hasContent(log);
  }

  @Test
  void theResultsAccountForEveryBitDrawn() throws IOException {
    Path bits = folder.resolve("bits");
    List<Json> results =
        sample(
                Inputs.log(5000),
                "--per load --column level --column load --size 8 --window 1000 --record-entropy",
                bits)
            .results();
    long drawn = results.stream().mapToLong(result -> result.whole("random_bits")).sum();
    assertThat(results).hasSize(30);
    assertThat((drawn + 7) / 8).isEqualTo(Files.size(bits));
  }

  // Two columns of two keys each keep 1 of 3, so all 81 joint outcomes must be equally likely.
  @ParameterizedTest
  @ValueSource(strings = {"frugal", "reservoir", "fast"})
  void samplesOfColumnsAndKeysAreIndependent(String sampler) {
    Sampled sampled =
        Sampled.by(
            List.of(
                "--per",
                "id",
                "--column",
                "a",
                "--column",
                "b",
                "--size",
                "1",
                "--bins",
                "0",
                "--sampler",
                sampler));
    String log = "id,a,b\n" + "x,0,0\ny,0,0\nx,1,1\ny,1,1\nx,2,2\ny,2,2\n".repeat(8100);
    Map<List<Double>, Long> outcomes = new HashMap<>();
    try (EventReader reader = sampled.open(log.getBytes(UTF_8))) {
      new TraceWindows(
              reader,
              Entropy.seeded(1, 0),
              results ->
                  outcomes.merge(
                      results.stream().map(r -> r.items().value(0)).toList(), 1L, Long::sum))
          .run(sampled.spec(), new WindowRule(6, 0), SeriesListener.PLAIN);
    }
    assertThat(ChiSquare.pValueUniform(outcomes, 81)).isGreaterThan(ChiSquare.FALSE_ALARM);
  }

  @Test
  void anEventOfAKnownKeyMakesNoGarbage() {
    Sampled sampled =
        Sampled.by(
            List.of(
                "--per",
                "load",
                "--column",
                "level",
                "--column",
                "load",
                "--max-keys",
                "2",
                "--rate",
                "--scale",
                "0.1",
                "--extremes",
                "3",
                "--fraction",
                "value>1"));
    try (EventReader reader = sampled.open(Inputs.log(60_000).getBytes(UTF_8))) {
      Cutter cutter =
          new Cutter(
              sampled.spec().withRecords(false),
              reader.shape(),
              WindowRule.WHOLE,
              new EventClock(WindowRule.WHOLE, null, false),
              new SeededBits(1),
              SeriesListener.PLAIN);
      cutter.begin();
      Runnable work =
          () -> {
            for (int i = 0; i < 2000 && reader.next(); i++) {
              cutter.offer(reader);
            }
          };
      assertThat(Allocations.inSteadyState(work)).isZero();
      assertThat(cutter.records()).isGreaterThan(1000);
      assertThat(reader.next()).isTrue();
    }
  }

  @Test
  void aMillionKeysAndOneOfAMegabyteFitIn32Megabytes() throws Exception {
    StringBuilder log =
        new StringBuilder("id,v\nfirst,1\n").append("k".repeat(1_000_000)).append(",1\n");
    for (int key = 2; key < 1_000_000; key++) {
      log.append('k').append(key).append(",1\n");
    }
    Path file = Inputs.write(folder.resolve("keys.csv"), log.toString());
    try (AgentProcess agent =
        new AgentProcess(
            folder,
            "sample",
            file,
            "--per",
            "id",
            "--column",
            "v",
            "--window",
            100_000,
            "--json",
            "--seed",
            1,
            "--payload",
            "summary")) {
      List<Json> results = agent.finish().results();
      assertThat(results.stream().mapToLong(result -> result.whole("seen")).sum())
          .isEqualTo(1_000_000);
      assertThat(results)
          .anyMatch(
              result -> String.valueOf(result.get("key").value()).matches("k{239}~[0-9a-f]{16}"));
    }
  }
}
