package dev.thimble.sim.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.store.snapshot.Snapshots;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Sampled;
import dev.thimble.sim.cli.SimMain;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Windows that differ: in their release, payload, column, key, unit or events. */
class MixedInputsTest {
  private static final String ROOMS = "room,t,h\nattic,1,50\nhall,2,60\nhall,3,70\ncellar,4,80\n";

  @TempDir Path folder;

  private static Outcome merge(Object... args) {
    return Outcome.of(new SimMain(), "merge", "--json", List.of(args));
  }

  private String sample(String trace, Object... flags) {
    Path file = Inputs.write(folder.resolve("trace"), trace);
    Outcome sampled = Outcome.ofAgent("sample", file, "--json", List.of(flags));
    assertThat(sampled.status()).as(sampled.err()).isZero();
    return sampled.out();
  }

  private Path file(String name, String text) {
    return Inputs.write(folder.resolve(name), text);
  }

  private static List<String> sums(Outcome merged) {
    return merged.results().stream()
        .map(r -> r.text("column") + " " + r.text("key") + " " + r.get("stats").whole("sum"))
        .toList();
  }

  @Test
  void theWholeWindowsOfADamagedFileCanBeKept() throws IOException {
    List<String> lines = sample(ROOMS, "--column=t", "--window=1").lines().toList();
    Path torn =
        file(
            "w",
            lines.get(0)
                + "\n"
                + lines.get(1).substring(0, 40)
                + "\n"
                + lines.get(2).substring(0, 50)
                + lines.get(3)
                + "\n");
    merge(torn).assertRefused(1, "cut off or damaged", "--skip-damaged");
    Outcome kept = merge(torn, "--skip-damaged");
    assertThat(kept.result().get("stats").whole("sum")).isEqualTo(1 + 4);
    assertThat(kept.err()).contains("w:2: 2 lines are cut off or damaged");

    Path snapshot = folder.resolve("s");
    sample(ROOMS, "--column=t", "--window=1", "--snapshot", snapshot);
    byte[] whole = Files.readAllBytes(snapshot);
    Files.write(snapshot, Arrays.copyOf(whole, whole.length - 9));
    merge(snapshot).assertRefused(1, "cut off", "--skip-damaged");
    assertThat(merge(snapshot, "--skip-damaged").result().get("stats").whole("sum"))
        .isEqualTo(1 + 2 + 3);
    assertThat(
            Outcome.of(
                    new SimMain(),
                    "plot",
                    snapshot,
                    "--skip-damaged",
                    "--out",
                    folder.resolve("p.html"))
                .status())
        .isZero();
  }

  @Test
  void columnsAreNeverPooledAndKeysOnlyWithAWarning() {
    Path lines = file("w", sample(ROOMS, "--column=t", "--column=h", "--per=room", "--max-keys=2"));
    assertThat(sums(merge(lines))).containsExactly("h null 260", "t null 10");
    assertThat(merge(lines).err()).contains("--by key keeps them apart");
    Outcome apart = merge(lines, "--by", "column,key");
    assertThat(sums(apart))
        .containsExactly(
            "h null 80", "t null 4", "h attic 50", "t attic 1", "h hall 130", "t hall 5");
    assertThat(apart.err()).isEmpty();
    assertThat(apart.results().get(0).has("key")).isTrue();
    assertThat(sums(merge(lines, "--column=t", "--key=(other)"))).containsExactly("t null 4");
  }

  @Test
  void windowsThatMeasureDifferentThingsDoNotMerge() {
    Path t = folder.resolve("t");
    Path h = folder.resolve("h");
    sample(ROOMS, "--column=t", "--snapshot", t);
    sample(ROOMS, "--column=h", "--snapshot", h);
    Path tLines = file("t.jsonl", sample(ROOMS, "--column=t"));
    Path hLines = file("h.jsonl", sample(ROOMS, "--column=h"));
    for (List<Path> both : List.of(List.of(t, h), List.of(tLines, hLines), List.of(t, hLines))) {
      merge(both.get(0), both.get(1))
          .assertRefused(1, "it measures \"h\", and they measure \"t\"; --by column");
      assertThat(sums(merge(both.get(0), both.get(1), "--by=column")))
          .containsExactly("h null 260", "t null 10");
      assertThat(sums(merge(both.get(0), both.get(1), "--same-column")))
          .containsExactly("null null 270");
    }
    assertThat(merge(tLines, file("bare", sample("5\n"))).result().text("measures")).isEqualTo("t");
  }

  @Test
  void unitsMustAgree() {
    Path celsius = file("c", sample("1\n", "--unit=°C"));
    merge(celsius, file("f", sample("2\n", "--unit=°F"))).assertRefused(1, "f:1", "°C", "°F");
    assertThat(merge(celsius, file("none", sample("2\n"))).result().text("unit")).isEqualTo("°C");
  }

  @Test
  void summariesAreLeftOutAndAreNoInputAlone() {
    String summary = sample("1\n2\n", "--payload=summary");
    Outcome mixed = merge(file("mixed", summary + sample("5\n") + summary), "--payload=summary");
    assertThat(mixed.result().whole("seen")).isOne();
    assertThat(mixed.result().has("sample")).isFalse();
    assertThat(mixed.err()).contains("mixed:1: 2 summaries are left out");
    merge(file("brief", summary)).assertRefused(1, "brief: it holds only summaries");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "\n"})
  void compactPayloadsJoinEndToEnd(String between) {
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    for (int id : new int[] {1, 2, 1, 3}) {
      Summary window = Sampled.by(List.of("--size=4")).of(Inputs.numbers(1, 10 * id), id);
      joined.writeBytes(Snapshots.bytesOf(window.withLabel(window.label().withId("r-7." + id))));
      joined.writeBytes(between.getBytes(UTF_8));
    }
    Json merged = merge(Inputs.write(folder.resolve("compact"), joined.toByteArray())).result();
    assertThat(merged.get("stats").whole("sum")).isEqualTo(55 + 210 + 465);
  }

  @Test
  void whatAWindowOfVersion1CannotSupplyIsNull() throws Exception {
    Path old = Path.of(getClass().getResource("v1/heap.snap").toURI());
    Json then = merge(old).result();
    Json merged = merge(file("new", sample("-5\n")), old, "--fraction=value<0").result();
    assertThat(merged.whole("seen")).isEqualTo(then.whole("seen") + 1);
    assertThat(merged.whole("min")).isEqualTo(-5);
    assertThat(Stream.of("sum", "mean", "stddev", "lowest").map(merged.get("stats")::get))
        .allMatch(part -> part.value() == null);
    assertThat(merged.get("census").value()).isNull();
    assertThat(merged.get("stats").get("quantiles").get("0.5").real("low"))
        .isGreaterThanOrEqualTo(-5);
    assertThat(merged.get("fractions").get("value<0").real("low"))
        .isEqualTo(1.0 / merged.whole("seen"));
  }

  @Test
  void differentWindowsWithOneIdAreBothCounted() {
    Function<String, String> named = line -> "{\"id\":\"ab-3\"," + line.substring(1);
    Path first = file("first", named.apply(sample(Inputs.numbers(1, 60), "--size=8")));
    String line = named.apply(sample(Inputs.numbers(1, 50), "--size=8"));
    Path second = file("second", line + line);
    Outcome both = merge(first, second, "--snapshot", folder.resolve("both"));
    assertThat(both.result().whole("seen")).isEqualTo(110);
    assertThat(both.err())
        .contains("the id of another", "second:1, id ab-3", "1 window was given twice");
    assertThat(merge(folder.resolve("both"), second, first).result().whole("seen")).isEqualTo(110);

    merge(first, "--snapshot", folder.resolve("one")).result();
    assertThat(merge(folder.resolve("one"), second).result().whole("seen")).isEqualTo(110);
    Path earlierState = file("partial", "{\"partial\":true," + line.substring(1));
    assertThat(merge(first, earlierState).result().whole("seen")).isEqualTo(60);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          [[1,1],[2,1],[3,1]] | [[2,1],[1,1],[3,1]] | out of order
          [[1,1],[2,1],[3,1]] | [[1,1],[2,5],[3,1]] | counts 7 events, and it saw 3
          "max_bins":256      | "max_bins":2        | too many bins
          """)
  void aCensusThatCannotBeTrueIsNamed(String sound, String broken, String cause) {
    String line = sample("1\n2\n3\n");
    merge(file("w", line + line.replace(sound, broken))).assertRefused(1, "w:2", cause);
  }
}
