package dev.thimble.sim.spark.cli;

import static dev.thimble.agent.testing.Inputs.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.sim.cli.SimMain;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MergeJobTest {
  @TempDir Path folder;

  private static Outcome merge(Object... args) {
    return LocalSpark.run("merge", args);
  }

  /** Runs both merges on windows that kept all their events, so only the bits spent can differ. */
  private static Outcome mergeLikeOneMachine(List<?> args) {
    Outcome job = merge(args);
    Outcome alone = Outcome.of(new SimMain(), "merge", "--json", args);
    assertThat(job.status()).as(job.err()).isEqualTo(alone.status());
    String spent = "\"random_bits\":\\d+";
    assertThat(job.out().replaceAll(spent, "")).isEqualTo(alone.out().replaceAll(spent, ""));
    assertThat(job.err().lines()).containsExactlyInAnyOrderElementsOf(alone.err().lines().toList());
    return job;
  }

  private Path snapshot(String name, Object... flags) {
    Path trace = write(folder.resolve("trace"), Inputs.log(10));
    Path saved = folder.resolve(name);
    Outcome sampled =
        Outcome.ofAgent("sample", trace, "--json", "--snapshot", saved, List.of(flags));
    assertThat(sampled.results()).isNotEmpty();
    write(folder.resolve(name + ".jsonl"), sampled.out());
    return saved;
  }

  private static String published(int id) {
    return ("{'device':'pi%d','stream':'s%d','id':'r-%d','start':'2026-01-01T0%d:00:00Z',"
            + "'end':'2026-01-01T0%4$d:30:00Z','sampler':'frugal','seen':1,'min':%3$d,'max':%3$d,"
            + "'sample':[{'index':0,'value':%3$d}]}\n")
        .formatted(id % 3, id % 2, id, id % 5)
        .replace('\'', '"');
  }

  @Test
  void groupsAndDropsRepeatsAcrossTasksAsOneMachineDoes() {
    Random random = new Random(1);
    List<Object> files = new ArrayList<>();
    for (int file = 0; file < 35; file++) {
      StringBuilder lines = new StringBuilder();
      random.ints(8, 0, 150).forEach(id -> lines.append(published(id)));
      files.add(write(folder.resolve(file + ".jsonl"), lines + (file == 20 ? "{\"id\":" : "")));
    }
    files.add(files.get(0));
    files.add("--by=device,2h");
    Outcome job = mergeLikeOneMachine(files);
    assertThat(job.results()).hasSize(9);
    assertThat(job.results().stream().flatMap(result -> result.column("value").stream()))
        .doesNotHaveDuplicates();
    assertThat(job.err())
        .contains("windows were given twice", "cut off", "same file", "--by stream keeps");
  }

  @Test
  void talkersPeriodsAndKeysAreAsOnOneMachine() {
    Path trace = write(folder.resolve("link.pcap"), Inputs.capture(300));
    String counted =
        "--json --window 1m --top src:bytes --count-distinct src --count-distinct port";
    Path lines =
        write(
            folder.resolve("link.jsonl"),
            Outcome.ofAgent("sample", trace, List.of(counted.split(" "))).out());
    Path key = write(folder.resolve("key"), "a1".repeat(32));
    List<Object> asked = List.of(lines, "--from", "2023-11-14T22:15", "--fraction", "src=10.0.0.1");
    assertThat(mergeLikeOneMachine(asked).result().get("distinct").get("src").whole("high"))
        .isEqualTo(7);
    Outcome hidden =
        mergeLikeOneMachine(Stream.concat(asked.stream(), Stream.of("--anonymize", key)).toList());
    assertThat(hidden.result().whole("seen")).isEqualTo(240);
    assertThat(hidden.out()).contains("\"certain\":true").doesNotContain("10.0.0.99");
  }

  @Test
  void everyPairIsEquallyLikelyThoughOneDeviceSentItsWindowsTwice() throws IOException {
    Path fleet =
        Archives.snapshots(
            Archives.trials(folder.resolve("logs")),
            folder.resolve("fleet"),
            "--window=500ms",
            "--size=2");
    Files.copy(fleet.resolve("01.csv.snap"), fleet.resolve("again.snap"));
    Outcome job = merge(fleet, "--by", "1s", "--size", 2, "--seed", 100);
    Archives.assertUniformPairs(job.results());
    assertThat(job.err().lines()).singleElement().asString().contains("24001 windows were given");
  }

  @Test
  void aSavedMergeKnowsItsWindows() {
    Path a = snapshot("a");
    Path b = snapshot("b");
    Path both = write(folder.resolve("both"), "an older file");
    assertThat(merge(a, b, "--snapshot", both).result().whole("seen")).isEqualTo(20);
    assertThat(mergeLikeOneMachine(List.of(both, b, a)).err()).contains("2 windows were given");
    mergeLikeOneMachine(List.of(b, both)).assertRefused(1, "both", "already holds 1");
    assertThat(folder.toFile().list()).noneMatch(name -> name.startsWith("."));
  }

  @Test
  void warnsOfSharedSeedsButNotOfOneRunsWindows() {
    Path a = snapshot("a", "--seed", 5, "--window", 5);
    Path b = snapshot("b", "--seed", 5);
    assertThat(mergeLikeOneMachine(List.of(a)).err()).isEmpty();
    assertThat(mergeLikeOneMachine(List.of(a, b)).err()).contains("were sampled with the same");
    assertThat(mergeLikeOneMachine(List.of(b + ".jsonl", a + ".jsonl")).err())
        .contains("may have been sampled with the same");
  }

  @Test
  void laterQuestionsGetTheAnswersOfOneMachineThroughEveryLevelOfTheTree() {
    Path trace = write(folder.resolve("a.pcap"), Inputs.capture(4000));
    List<String> lines =
        Outcome.ofAgent("sample", trace, "--window=100", "--size=8", "--json")
            .out()
            .lines()
            .toList();
    List<Object> args = new ArrayList<>(List.of("--fraction=proto=udp", "--fraction=value>500"));
    args.addAll(List.of("--top=src", "--quantile=0.999", "--payload=summary"));
    lines.forEach(line -> args.add(write(folder.resolve(args.size() + ".jsonl"), line)));
    Json job = merge(args).result();
    Json alone = Outcome.of(new SimMain(), "merge", "--json", args).result();
    for (String part : List.of("estimate", "low", "high")) {
      assertThat(job.get("fractions").get("proto=udp").real(part))
          .isCloseTo(alone.get("fractions").get("proto=udp").real(part), within(1e-9));
      assertThat(job.get("fractions").get("value>500").real(part)).isEqualTo(0.559);
      assertThat(firstSource(job).real(part))
          .isCloseTo(firstSource(alone).real(part), within(1e-9));
    }
    assertThat(job.get("stats").get("highest")).isEqualTo(alone.get("stats").get("highest"));
    assertThat(job.get("stats").get("quantiles").has("0.999")).isTrue();
    assertThat(job.has("sample")).isFalse();
  }

  private static Json firstSource(Json result) {
    return new Json(((List<?>) result.get("top").get("src").value()).get(0));
  }

  @Test
  void columnsKeysSummariesAndSharedIdsAreTreatedAsOnOneMachine() {
    Path keyed = snapshot("keyed", "--column=level", "--column=time", "--per=load");
    assertThat(mergeLikeOneMachine(List.of(keyed, "--by=column,key")).results()).hasSize(6);
    assertThat(mergeLikeOneMachine(List.of(keyed)).err()).contains("--by key");

    Path one = write(folder.resolve("one"), published(1));
    Path twin = write(folder.resolve("twin"), published(7).replace("r-7", "r-1").repeat(2));
    Outcome both = mergeLikeOneMachine(List.of(one, twin));
    assertThat(both.result().whole("seen")).isEqualTo(2);
    assertThat(both.err()).contains("1 window has the id of another", "1 window was given twice");

    snapshot("brief", "--payload=summary");
    mergeLikeOneMachine(List.of(one, folder.resolve("brief.jsonl")))
        .assertRefused(1, "only summaries");
    mergeLikeOneMachine(List.of(snapshot("c", "--unit=C"), snapshot("f", "--unit=F")))
        .assertRefused(1, "its unit is \"F\"");
  }

  @Test
  void warnsWhenAnInputCapsTheSize() {
    Outcome job = merge(snapshot("a", "--size", 3), snapshot("b"), "--size", 8);
    Json result = job.result();
    assertThat(result.sample()).hasSize(3);
    assertThat(job.err()).contains("the size is capped at 3");
  }

  @Test
  void refusesWhatOneMachineRefuses() {
    Path plain = snapshot("plain");
    Path draws = snapshot("draws", "--sampler", "vitter");
    mergeLikeOneMachine(List.of(plain, draws)).assertRefused(1, "draws", "other rules");
    mergeLikeOneMachine(List.of(plain, folder.resolve("trace"))).assertRefused(1, "neither");
    mergeLikeOneMachine(List.of(plain, "--stream=x")).assertRefused(1, "no window of that");
    mergeLikeOneMachine(List.of(plain, "--by=1h")).assertRefused(1, "has no start");
    mergeLikeOneMachine(List.of(plain, "--by=colour")).assertRefused(2, "--by");
    mergeLikeOneMachine(List.of(plain, "--fraction=port=1")).assertRefused(2, "--fraction");
  }
}
