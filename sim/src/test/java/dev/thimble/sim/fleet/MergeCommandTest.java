package dev.thimble.sim.fleet;

import static dev.thimble.agent.testing.Inputs.write;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.core.testing.ChiSquare;
import dev.thimble.sim.cli.SimMain;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class MergeCommandTest {
  @TempDir Path folder;

  private static Outcome merge(Object... args) {
    return Outcome.of(new SimMain(), "merge", "--json", "--seed", 1, List.of(args));
  }

  private Path snapshot(String name, String trace, String flags) {
    return snapshot(name, trace.getBytes(UTF_8), flags);
  }

  // Leaves the JSON of the same run beside the snapshot.
  private Path snapshot(String name, byte[] trace, String flags) {
    Path file = folder.resolve(name);
    Outcome sampled =
        Outcome.ofAgent(
            "sample",
            write(folder.resolve("trace"), trace),
            "--json",
            "--snapshot",
            file,
            List.of(flags.split(" ")));
    assertThat(sampled.results()).isNotEmpty();
    write(folder.resolve(name + ".jsonl"), sampled.out());
    return file;
  }

  private static String window(String device, String stream, int id, String start, int value) {
    return ("{'device':'%s','stream':'%s','id':'r-%d','start':'2026-01-01T%s:00Z','end':'2026-01-01T%4$s:30Z',"
            + "'sampler':'frugal','seen':1,'min':%d,'max':%5$d,'sample':[{'index':0,'value':%5$d}]}\n")
        .formatted(device, stream, id, start, value)
        .replace('\'', '"');
  }

  @ParameterizedTest
  @EnumSource(SamplerKind.class)
  void oneFileInEitherFormGivesBackWhatSampleSaid(SamplerKind kind) throws IOException {
    Path file =
        snapshot(
            "a",
            Inputs.log(500),
            "--seed 1 --size 9 --fraction value<200 "
                + String.join(" ", Inputs.flagsFor(kind.label())));
    Path lines = folder.resolve("a.jsonl");
    assertThat(merge(file, "--fraction", "value<200").out()).isEqualTo(Files.readString(lines));
    assertThat(merge(lines, "--fraction", "value<200").out()).isEqualTo(Files.readString(lines));
    assertThat(merge(file, "--size", 4).result().sample())
        .hasSize(4)
        .isSubsetOf(merge(file).result().sample());
  }

  @ParameterizedTest
  @CsvSource({
    "--size 9",
    "--sampler distinct --size 3",
    "--sampler distinct --column dst --size 3"
  })
  void packetsAndFlowsComeBackFromJson(String flags) throws IOException {
    snapshot("a", Inputs.capture(200), "--seed 1 " + flags);
    assertThat(merge(folder.resolve("a.jsonl")).out())
        .isEqualTo(Files.readString(folder.resolve("a.jsonl")));
  }

  @Test
  void bothOfTwoComeFromTheFirstOfTwoStreamsOfThreeOneTimeInFive() {
    Path first = snapshot("a", "1\n2\n3\n", "--size 2 --seed 1");
    Path second = snapshot("b", "4\n5\n6\n", "--size 2 --seed 2");
    long[] fromFirst = new long[3];
    for (Json result : merge(first, second, "--repeat", 5000).results()) {
      fromFirst[(int) result.column("value").stream().filter(value -> value < 4).count()]++;
    }
    assertThat(ChiSquare.pValue(fromFirst, new double[] {1, 3, 1}))
        .isGreaterThan(ChiSquare.FALSE_ALARM);
  }

  @Test
  void theSizeIsCappedOnlyBySidesThatLeftEventsOut() {
    Path whole = snapshot("a", Inputs.numbers(1, 3), "--size 4 --seed 1");
    Path other = snapshot("b", Inputs.numbers(4, 7), "--size 4 --seed 2");
    Path cut = snapshot("c", Inputs.numbers(8, 99), "--size 5 --seed 3");
    assertThat(merge(whole, other, "--size", 50).result().whole("size")).isEqualTo(7);
    assertThat(merge(whole, other).result().real("rank_error")).isZero();
    Outcome capped = merge(whole, other, cut, "--size", 50);
    assertThat(Stream.of("size", "seen", "min", "max").map(capped.result()::whole))
        .containsExactly(5L, 99L, 1L, 99L);
    assertThat(capped.err()).contains("capped at 5");
  }

  @Test
  void aWindowCountsOnceEvenInsideAnEarlierMerge() throws IOException {
    Path first = snapshot("a", Inputs.numbers(1, 50), "--size 4 --seed 1 --window 10");
    Path second = snapshot("b", Inputs.numbers(1, 7), "--size 4 --seed 2");
    Outcome twice = merge(first, Files.copy(first, folder.resolve("copy")));
    assertThat(twice.result().whole("seen")).isEqualTo(50);
    assertThat(twice.err()).contains("5 windows were given twice").doesNotContain("seed");
    Path both = folder.resolve("both");
    assertThat(merge(first, second, "--snapshot", both).err()).isEmpty();
    assertThat(merge(both, second).result().whole("seen")).isEqualTo(57);
    merge(second, both).assertRefused(1, "would count twice");
    merge(first, "--snapshot", first).assertRefused(2, "will not write over");
  }

  @Test
  void inputsOfOneSeedGetAWarning() {
    Path first = snapshot("a", Inputs.numbers(1, 50), "--size 4 --seed 1");
    Path second = snapshot("b", Inputs.numbers(51, 100), "--size 4 --seed 1");
    assertThat(merge(first, second).err()).contains("were sampled with the same seed");
    assertThat(merge(folder.resolve("a.jsonl"), folder.resolve("b.jsonl")).err())
        .contains("may have been sampled with the same seed");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          frugal                    | vitter                  | drawn by other rules
          sliding --last 10         | sliding --last 10       | forgotten its older events
          chop                      | chop --weight load      | only one side was sampled by weight
          distinct                  | distinct                | --hash-seed
          distinct --hash-seed 1    | distinct --hash-seed 2  | --hash-seed
          """)
  void whatCannotBeMergedFairlyIsRefused(String one, String other, String reason) {
    Path first = snapshot("a", Inputs.log(50), "--seed 1 --size 4 --column level --sampler " + one);
    Path second =
        snapshot("b", Inputs.log(50), "--seed 2 --size 4 --column level --sampler " + other);
    merge(first, second).assertRefused(1, second + ": byte 10: cannot be merged", reason);
  }

  @Test
  void publishedWindowsAreGroupedAndFiltered() {
    Path file =
        write(
            folder.resolve("w.jsonl"),
            window("d1", "air", 1, "10:05", 1)
                + window("d2", "air", 2, "10:59", 2)
                + window("d1", "soil", 3, "10:05", 3)
                + window("d2", "air", 2, "10:59", 2)
                + window("d1", "air", 4, "11:00", 4));
    assertThat(
            merge(file, "--by", "stream,1h").results().stream()
                .map(result -> result.column("value")))
        .containsExactly(List.of(1L, 2L), List.of(3L), List.of(4L));
    List<Json> devices = merge(file, "--by", "device", "--stream", "air").results();
    assertThat(devices.stream().map(result -> result.text("device") + result.column("value")))
        .containsExactly("d1[1, 4]", "d2[2]");
    assertThat(devices.get(0).text("end")).isEqualTo("2026-01-01T11:00:30Z");
    assertThat(merge(file).err()).contains("--by stream");
    merge(file, "--stream", "fire").assertRefused(1, "no window of that stream");
  }

  @Test
  void linesAreReadAsPeopleAndPowerCutsLeaveThem() {
    String first = window("d", "s", 1, "10:00", 1);
    String second = window("d", "s", 2, "10:01", 2);
    Path file = folder.resolve("w.jsonl");
    assertThat(
            merge(write(file, (first + "\r\n" + second).getBytes(UTF_16))).result().whole("seen"))
        .isEqualTo(2);
    assertThat(merge(write(file, "\uFEFF[" + first + "," + second + "]")).result().whole("seen"))
        .isEqualTo(2);
    String retyped = first.replace("\"seen\":1", "\"seen\":1.0").replace("T10", " 10");
    assertThat(merge(write(file, retyped)).result().text("start"))
        .isEqualTo("2026-01-01T10:00:00Z");
    for (int cut = 1; cut < second.length() - 1; cut++) {
      Outcome torn =
          merge(write(file, first + second.substring(0, cut) + "\0".repeat(cut % 2 * 9)));
      assertThat(torn.result().whole("seen")).isOne();
      assertThat(torn.err()).contains("w.jsonl:2: the last window is cut off");
    }
    merge(write(file, first + second.replace("\"seen\":1", "\"seen\":\"x\"") + first))
        .assertRefused(1, "w.jsonl:2", "\"seen\" must be a number");
    merge(write(file, Inputs.log(5))).assertRefused(1, "neither a snapshot nor");
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "FAST")
  void storedSnapshotsOfVersion1Open(SamplerKind kind) throws Exception {
    Path stored = Path.of(getClass().getResource("v1").toURI());
    Json then = Json.parse(Files.readString(stored.resolve(kind.label() + ".json")));
    for (String form : List.of(".snap", ".json")) {
      Json now = merge(stored.resolve(kind.label() + form)).result();
      for (Object key : ((Map<?, ?>) then.value()).keySet()) {
        assertThat(now.get((String) key)).as("%s", key).isEqualTo(then.get((String) key));
      }
      Json stats = now.get("stats");
      assertThat(stats.value() == null ? null : stats.get("sum").value()).isNull();
    }
  }
}
