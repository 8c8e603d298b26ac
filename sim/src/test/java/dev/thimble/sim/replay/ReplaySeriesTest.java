package dev.thimble.sim.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Columns, keys, conversions and several inputs, against what {@code sample} gives. */
class ReplaySeriesTest {
  @TempDir Path folder;

  private static Outcome replay(Object... args) {
    return ReplayCommandTest.replay(
        Stream.concat(Stream.of(args), Stream.of("--trials", 2)).toArray());
  }

  private Path file(String name, String text) {
    return Inputs.write(folder.resolve(name), text);
  }

  private Path rooms(String name, int from, int to) {
    StringBuilder text = new StringBuilder("time,room,temp,meter\n");
    for (int i = from; i < to; i++) {
      // Rooms come and go, so that their places are taken over.
      String room = i % 97 == 0 ? "" : "r" + (i / 400 * 2 + i % 3);
      text.append(
          "%d,%s,%s,%d\n".formatted(1_700_000_000 + i, room, i % 50 == 1 ? "" : i * 7 % 31, i * i));
    }
    return file(name, text.toString());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"--window=100", "--window=2m", "--rate", "--scale=0.1", "--offset=-3", "--unit=K"})
  void eachColumnAndKeyHasTheEventsThatSampleGivesIt(String flag) {
    List<Object> flags =
        List.of(
            rooms("a.csv", 0, 700),
            rooms("b.csv", 700, 1500),
            "--per",
            "room",
            "--max-keys",
            3,
            "--column",
            "temp",
            "--column",
            "meter",
            "--size",
            8,
            flag);
    Function<Json, String> name = line -> line.text("key") + " " + line.text("column");
    Map<String, List<Json>> windows =
        Outcome.ofAgent("sample", flags, "--json").results().stream()
            .collect(Collectors.groupingBy(name));
    List<Json> lines = replay(flags.toArray()).results();
    assertThat(lines.stream().map(name))
        .containsExactlyInAnyOrderElementsOf(windows.keySet())
        .endsWith("null temp", "null meter");
    for (Json line : lines) {
      List<Json> own = windows.get(name.apply(line));
      List<Json> heard = own.stream().filter(window -> window.whole("seen") > 0).toList();
      assertThat(line.has("key")).isTrue();
      assertThat(line.text("unit")).isEqualTo(own.get(0).text("unit"));
      assertThat(line.whole("windows")).isEqualTo(heard.size());
      for (String count : List.of("seen", "skipped")) {
        assertThat(line.whole(count))
            .as(count)
            .isEqualTo(own.stream().mapToLong(window -> window.whole(count)).sum());
      }
      if (!heard.isEmpty()) {
        assertThat(line.real("max"))
            .isEqualTo(
                heard.stream().mapToDouble(window -> window.real("max")).max().orElseThrow());
        assertThat(line.get("stats").real("sum"))
            .isCloseTo(
                heard.stream().mapToDouble(window -> window.get("stats").real("sum")).sum(),
                withinPercentage(1e-9));
        // The census and the ranks come from apart: one from the agent, one from the stored events.
        assertThat(line.get("quantiles").get("0.9").get("answer").real("coverage")).isEqualTo(1);
      }
    }
  }

  @Test
  void equalColumnsGetUnrelatedSamples() {
    String rows =
        IntStream.range(0, 999).mapToObj(i -> i + "," + i + "\n").collect(Collectors.joining());
    List<Json> lines =
        replay(file("a.csv", "a,b\n" + rows), "--column", "a", "--column", "b", "--size", 30)
            .results();
    assertThat(lines.get(0).get("census")).isEqualTo(lines.get(1).get("census"));
    assertThat(lines.get(0).real("mean_error")).isNotEqualTo(lines.get(1).real("mean_error"));
  }

  @Test
  void keysWithoutEndAreJudgedTogetherAndNoEventIsLost() {
    String rows =
        IntStream.range(0, 1100)
            .mapToObj(i -> "k" + i + "," + i + "\n")
            .collect(Collectors.joining());
    List<Json> lines =
        replay(
                file("a.csv", "id,v\n" + rows),
                "--per",
                "id",
                "--column",
                "v",
                "--window",
                10,
                "--size",
                2)
            .results();
    assertThat(lines).hasSize(1025);
    assertThat(lines.get(1024).whole("windows")).isEqualTo(76);
    assertThat(lines.stream().mapToLong(line -> line.whole("seen")).sum()).isEqualTo(1100);
  }

  @Test
  void aSamplerThatRefusesOneKeyIsLeftOutOfAll() {
    Outcome outcome =
        replay(
            file("a.csv", "id,v\na,1\nb,2\nb,2.5\na,3\nc,4\n"),
            "--per",
            "id",
            "--column",
            "v",
            "--sampler",
            "distinct,skip");
    outcome.assertRefused(1, "distinct is left out", "a.csv:4");
    assertThat(
            Json.lines(outcome.out()).stream().map(line -> line.text("key") + line.whole("seen")))
        .containsExactly("a2", "b2", "c1");
  }

  @Test
  void inputsWithNoEventsStillAnswerForEachColumn() {
    Path trace = Inputs.write(folder.resolve("a.pcap"), Inputs.capture(0));
    Json line =
        replay(trace, trace, "--per", "src", "--window", 5, "--top", "dst", "--error", 0.1)
            .result();
    assertThat(line.whole("seen")).isZero();
    assertThat(line.get("stats").value()).isNull();
    replay("-", "-").assertRefused(2, "only once");
    replay(file("a", "1\n2\n"), "--rate").assertRefused(1, "time");
  }

  @Test
  void aFlagOverridesOnlyItsOwnKeyOfTheConfiguration() {
    Path config =
        file(
            "a.toml",
            "[[stream]]\nsource = \"stdin\"\ncolumn = \"b\"\ndecimal = \"point\"\nmissing = [\"-200\"]\nscale = 2\nwindow = 2\nsize = 7\nquantile = [0.25]\n");
    Path trace = file("a.csv", "a;b\n1;1,249\n2;-200\n3;1,249\n4;1,250\n");
    Json line =
        replay(trace, "--config", config, "--delimiter", ";", "--offset", 1, "--quantile", 0.75)
            .result();
    assertThat(line.whole("true_median")).isEqualTo(2 * 1249 + 1);
    assertThat(
            List.of(
                line.whole("seen"),
                line.whole("skipped"),
                line.whole("windows"),
                line.whole("size")))
        .containsExactly(3L, 1L, 2L, 7L);
    assertThat(line.get("quantiles").has("0.25") && line.get("quantiles").has("0.75")).isTrue();
    assertThat(
            replay(trace, "--config", config, "--delimiter", ";", "--column", "a")
                .result()
                .whole("max"))
        .isEqualTo(8);
  }

  @ParameterizedTest
  @ValueSource(strings = {"window = \"7m\"", "window = \"7m\"\nalign = true", "window = 250"})
  void aStreamHasTheWindowsOfALiveAgentOnTheEventClock(String window) throws Exception {
    Path config =
        file(
            "a.toml",
            "entropy = \"os\"\n[[stream]]\nsource = \"stdin\"\nclock = \"event\"\nmax_events = 100\nsize = 4\n"
                + window
                + "\n");
    String log = Inputs.log(1000) + "1000000000,5,1\n";
    List<Json> published;
    try (AgentProcess agent = new AgentProcess(folder, "run", config)) {
      published = agent.feed(log).finish().results();
    }
    Json line = replay(file("a.csv", log), "--config", config).result();
    assertThat(line.whole("windows")).isGreaterThan(10).isEqualTo(published.size());
    if (line.has("late")) {
      assertThat(line.whole("late"))
          .isEqualTo(published.stream().mapToLong(one -> one.whole("late")).sum())
          .isPositive();
    }
  }

  @Test
  void filesThatShareAScratchKeepTheirOwnWords() {
    try (Scratch scratch = new Scratch()) {
      List<LongFile> files = Stream.generate(() -> new LongFile(3, scratch)).limit(40).toList();
      for (long word = 0; word < 60_000; word++) {
        for (int file = 0; file < files.size(); file++) {
          files.get(file).add(word * 100 + file);
        }
      }
      files.get(0).takeFrom(files.get(39));
      assertThat(files.get(39).records()).isZero();
      for (int file = 0; file < 39; file++) {
        LongFile.Cursor cursor = files.get(file).cursor(0, files.get(file).records());
        long[] found = new long[3 * (int) files.get(file).records()];
        for (int at = 0; cursor.next(1) > 0; at += 3) {
          System.arraycopy(cursor.words, cursor.at, found, at, 3);
        }
        int own = file;
        assertThat(found)
            .isEqualTo(
                LongStream.range(0, own == 0 ? 120_000 : 60_000)
                    .map(word -> word % 60_000 * 100 + (word < 60_000 ? own : 39))
                    .toArray());
      }
    }
  }
}
