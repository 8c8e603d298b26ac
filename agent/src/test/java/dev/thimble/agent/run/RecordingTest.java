package dev.thimble.agent.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.store.recording.Playback;
import dev.thimble.agent.summary.json.ResultJson;
import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.core.testing.Rounds;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class RecordingTest {
  @TempDir Path folder;

  private static List<Json> play(byte[] recording) {
    List<Json> windows = new ArrayList<>();
    Playback.play(
        new ByteArrayInputStream(recording),
        "a.rec",
        window -> windows.add(Json.parse(ResultJson.line(window))));
    return windows;
  }

  private List<Json> played() throws IOException {
    return play(Files.readAllBytes(folder.resolve("a.rec")));
  }

  private void assertReplays(String keys, byte[] input) throws Exception {
    String toml =
        "entropy = \"os\"\n[[stream]]\nsource = \"stdin\"\nwindow = 300\nsize = 8\nrecord = \"a.rec\"\n"
            + keys;
    try (AgentProcess agent =
        new AgentProcess(folder, "run", Inputs.write(folder.resolve("a.toml"), toml))) {
      assertThat(agent.feed(input).finish().results()).hasSize(4).isEqualTo(played());
    }
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void aRecordingGivesTheDevicesWindowsExactly(SamplerKind kind) throws Exception {
    String keys =
        String.join(" ", Inputs.flagsFor(kind.label()))
            .replaceAll("--(\\S+) (\\S+) ?", "$1 = \"$2\"\n");
    assertReplays(
        keys + "fraction = \"value>500\"",
        (Inputs.log(1000) + "1700009999,NA,1\n").getBytes(UTF_8));
  }

  @Test
  void alsoOfPacketsThatAnOutputKeepsWhole() throws Exception {
    assertReplays(
        "[[output]]\ntype = \"stdout\"\n[[output]]\ntype = \"file\"\npcap = \"a.pcap\"",
        Inputs.capture(1000));
  }

  @Test
  void itStopsAtItsLimitAndACutOneGivesItsWholeWindows() throws Exception {
    Path file = folder.resolve("a.rec");
    String toml =
        "[[stream]]\nwindow = 100\nsize = 2\nrecord_limit = \"2KiB\"\nrecord = \"" + file + "\"";
    List<Json> windows = new Rig().start(toml).feed(0, 1, 2000).stop();
    assertThat(Files.size(file)).isBetween(1024L, 2048L);
    assertThat(played()).isNotEmpty().isEqualTo(windows.subList(0, played().size()));
    byte[] whole = Files.readAllBytes(file);
    assertThat(play(Arrays.copyOf(whole, whole.length - 20)))
        .isEqualTo(windows.subList(0, played().size() - 1));
    new Rig().start(toml).stop();
    assertThat(folder.resolve("a.rec.1")).hasBinaryContent(whole);
  }

  @Test
  void itNeverReplacesAnotherFile() {
    Path file = Inputs.write(folder.resolve("notes.txt"), "mine");
    assertThatThrownBy(() -> new Rig().start("[[stream]]\nrecord = \"" + file + "\"").stop())
        .hasMessageContaining("no recording");
    assertThat(file).hasContent("mine");
  }

  @Test
  void aStoredRecordingOfVersion1Plays() throws IOException {
    try (InputStream stored = getClass().getResourceAsStream("v1/a.rec");
        InputStream expected = getClass().getResourceAsStream("v1/recording.jsonl")) {
      assertThat(play(stored.readAllBytes()).stream().map(Json::sample))
          .isEqualTo(
              Json.lines(new String(expected.readAllBytes(), UTF_8)).stream()
                  .map(Json::sample)
                  .toList());
    }
  }

  static List<SamplerKind> kinds() {
    return Rounds.cases(List.of(SamplerKind.values()), 2);
  }
}
