package dev.thimble.agent.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.store.recording.Playback;
import dev.thimble.agent.summary.json.ResultJson;
import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Where live windows end, and that keys survive what a single column does. */
class LiveWindowsTest {
  private static final String KEYED =
      "seed = 1\n[[stream]]\nname = 'a'\nsource = 'stdin'\nper = 'load'\ncolumn = ['level', 'load']\nsize = 5\n";

  @TempDir Path folder;

  private static List<String> spans(List<Json> windows) {
    return windows.stream()
        .map(
            w ->
                w.text("start").substring(11)
                    + " "
                    + w.text("end").substring(11)
                    + " "
                    + w.whole("seen"))
        .toList();
  }

  @Test
  void alignedWindowsEndOnMultiplesOfTheirSpanAlsoAfterTheClockIsSet() throws Exception {
    Rig rig = new Rig();
    rig.pass(25);
    rig.start("[[stream]]\nwindow = '1m'\nalign = true").feed(0, 1, 2).pass(36);
    rig.feed(0, 1, 3).wallOffset += TimeUnit.SECONDS.toNanos(3610);
    rig.pass(60);
    rig.feed(0, 1, 1).pass(50);
    assertThat(spans(rig.feed(0, 1, 5).stop()))
        .containsExactly("12:00:25Z 12:01:00Z 2", "13:01:10Z 13:03:00Z 4", "13:03:00Z 13:03:01Z 5");
  }

  @Test
  void aWindowBegunBeforeTheClockWasSetSaysSo() throws Exception {
    Rig rig = new Rig();
    rig.clockIsSet = false;
    rig.start("[[stream]]\nwindow = 2").feed(0, 1, 1).clockIsSet = true;
    assertThat(rig.feed(0, 2, 4).stop())
        .map(window -> window.has("clock_unset"))
        .containsExactly(true, false);
  }

  @ParameterizedTest
  @ValueSource(strings = {"1m", "70"})
  void theEventClockGivesTheWindowsOfSampleAndARecordingGivesThemAgain(String window)
      throws Exception {
    String log = Inputs.log(400).replace(",150,", ",,") + "2023-11-14T22:14:00Z,7,1\n";
    Path file = Inputs.write(folder.resolve("log.csv"), log);
    List<Json> expected =
        Outcome.ofAgent(
                "sample",
                file,
                "--json",
                "--seed",
                1,
                "--per",
                "load",
                "--column",
                "level",
                "--column",
                "load",
                "--size",
                5,
                "--window",
                window)
            .results();
    Path config =
        Inputs.write(
            folder.resolve("a.toml"),
            KEYED + "clock = 'event'\nrecord = 'a.rec'\nwindow = '" + window + "'");
    List<Json> live;
    try (AgentProcess agent = new AgentProcess(folder, "run", config)) {
      live = agent.feed(log).finish().results();
    }
    assertThat(live)
        .map(result -> result.without("id", "device", "stream", "seed_tag"))
        .isEqualTo(expected);
    assertThat(live).map(result -> result.text("id")).doesNotHaveDuplicates();
    List<Json> played = new ArrayList<>();
    try (InputStream in = Files.newInputStream(folder.resolve("a.rec"))) {
      Playback.play(in, "a.rec", report -> played.add(Json.parse(ResultJson.line(report))));
    }
    assertThat(played).isEqualTo(live);
  }

  @Test
  void checkSaysWhatHeapTheWindowsNeed() throws Exception {
    String stream = "[[stream]]\nname = 's%d'\nsource = 'kernel:load'\nerror = 0.01\n";
    for (int streams : new int[] {20, 200}) {
      StringBuilder toml = new StringBuilder("entropy = 'os'\n");
      IntStream.range(0, streams).forEach(i -> toml.append(stream.formatted(i)));
      Path config = Inputs.write(folder.resolve("a.toml"), toml.toString());
      try (AgentProcess check = new AgentProcess(folder, "check", config);
          AgentProcess run = new AgentProcess(folder, "run", config, "--for", "100ms")) {
        Outcome checked = check.finish();
        assertThat(checked.status())
            .isEqualTo(run.finish().status())
            .isEqualTo(streams == 20 ? 0 : 1);
        assertThat(checked.out().contains("its windows need about")).isEqualTo(streams == 200);
      }
    }
  }
}
