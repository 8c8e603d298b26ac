package dev.thimble.agent.run;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Waiting;
import dev.thimble.core.testing.Rounds;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A crash is staged by starting from a copy of what a running agent had on disk. */
class CheckpointTest {
  private static final String STREAM = "[[stream]]\nname = \"a\"\nwindow = \"1m\"\nsize = 4\n";

  private static final String CRASHED = "the boot that crashed";

  @TempDir Path folder;

  private Path file() {
    return folder.resolve("a.checkpoint");
  }

  private String toml(String stream) {
    return "seed = 1\ncheckpoint = \"10ms\"\nstate = \"" + folder + "\"\n" + stream;
  }

  // The boot's name shows in the file, and so tells a checkpoint that was taken after the events.
  private byte[] crash(Rig rig) throws Exception {
    rig.pass(1);
    rig.boot = CRASHED;
    Waiting.until(
        "a checkpoint",
        () ->
            Files.exists(file())
                && new String(Files.readAllBytes(file()), ISO_8859_1).contains(CRASHED));
    byte[] saved = Files.readAllBytes(file());
    rig.outputIsDown = false;
    rig.stop();
    return saved;
  }

  private Rig restart(byte[] saved, String stream, Consumer<Rig> meanwhile) throws Exception {
    Inputs.write(file(), saved);
    Rig rig = new Rig();
    rig.pass(2);
    rig.boot = CRASHED;
    meanwhile.accept(rig);
    return rig.start(toml(stream));
  }

  @Test
  void aWindowResumesAsIfUnbrokenAndKeepsItsIdAndItsEnd() throws Exception {
    Rig first = new Rig().start(toml(STREAM)).feed(0, 1, 500);
    Rig second = restart(crash(first), STREAM, rig -> {}).feed(0, 501, 1000);
    second.pass(58);
    Json resumed = second.feed(0, 0, 0).stop().get(0);
    Json unbroken = new Rig().start("seed = 1\n" + STREAM).feed(0, 1, 1000).stop().get(0);
    assertThat(resumed.sample()).isEqualTo(unbroken.sample());
    assertThat(resumed.get("stats")).isEqualTo(unbroken.get("stats"));
    assertThat(resumed.get("census")).isEqualTo(unbroken.get("census"));
    assertThat(resumed.whole("random_bits")).isEqualTo(unbroken.whole("random_bits"));
    assertThat(resumed.text("id")).isEqualTo(first.published.get(0).text("id"));
    assertThat(resumed.text("end")).isEqualTo("2023-11-15T12:01:00Z");
    assertThat(resumed.has("partial")).isFalse();
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file())))
        .isEqualTo("rw-------");
  }

  @Test
  void otherwiseItIsPublishedAsItStoodAndMarkedPartial() throws Exception {
    Rig first = new Rig().start(toml(STREAM)).feed(0, 1, 500);
    byte[] saved = crash(first);
    assertPartial(first, restart(saved, STREAM, rig -> rig.pass(58)));
    assertPartial(first, restart(saved, STREAM, rig -> rig.boot = "second"));
    assertPartial(first, restart(saved, STREAM.replace("4", "5"), rig -> {}));
    assertPartial(first, restart(saved, STREAM.replace("\"a\"", "\"renamed\""), rig -> {}));
    assertThat(file()).doesNotExist();
  }

  @Test
  void aCopyOfTheFolderResumesNothing(@TempDir Path copy) throws Exception {
    Rig first = new Rig().start(toml(STREAM)).feed(0, 1, 500);
    Inputs.write(copy.resolve("a.checkpoint"), crash(first));
    Rig second = new Rig();
    second.pass(2);
    second.boot = CRASHED;
    assertPartial(first, second.start(toml(STREAM).replace(folder.toString(), copy.toString())));
  }

  private static void assertPartial(Rig first, Rig second) throws Exception {
    List<Json> windows = second.feed(0, 501, 503).stop();
    assertThat(windows.stream().map(window -> window.whole("seen"))).containsExactly(500L, 3L);
    assertThat(windows.get(0).text("partial")).isEqualTo("true");
    assertThat(windows.get(0).text("id")).isEqualTo(first.published.get(0).text("id"));
    assertThat(windows.get(0).sample()).isEqualTo(first.published.get(0).sample());
  }

  @Test
  void afterAStopTheNextStartBeginsANewWindowWithNewBits() throws Exception {
    Json first = new Rig().start(toml(STREAM)).feed(0, 1, 500).stop().get(0);
    List<Json> second = new Rig().start(toml(STREAM)).feed(0, 1, 500).stop();
    assertThat(second).hasSize(1);
    assertThat(second.get(0).whole("seen")).isEqualTo(500);
    assertThat(second.get(0).text("id")).isNotEqualTo(first.text("id"));
    assertThat(second.get(0).sample()).isNotEqualTo(first.sample());
  }

  @Test
  void windowsThatAnOutputNeverTookWaitForTheNextStart() throws Exception {
    Rig first = new Rig();
    first.outputIsDown = true;
    first.start(toml(STREAM)).feed(0, 1, 7);
    assertThatThrownBy(first::stop).hasMessageContainingAll("it is down", "kept 1 window");
    Json kept = new Rig().start(toml(STREAM)).stop().get(0);
    assertThat(kept.whole("seen")).isEqualTo(7);
    assertThat(kept.has("partial")).isFalse();
  }

  @Test
  void aSecondAgentIsRefused() throws Exception {
    Rig first = new Rig().start(toml(STREAM));
    assertThatThrownBy(() -> new Rig().start(toml(STREAM)).stop())
        .hasMessageContaining("another thimble-agent");
    first.stop();
  }

  @Test
  void whenNoCheckpointCanBeWrittenAPublishedWindowNeverResumes() throws Exception {
    Rig first = new Rig().start(toml("[[stream]]\nname = \"a\"\nwindow = 10")).feed(0, 1, 5);
    Waiting.until("a checkpoint", () -> Files.exists(file()) && Files.size(file()) > 1000);
    Path obstacle = folder.resolve("a.checkpoint.tmp/full");
    Waiting.until("an obstacle", () -> obstacle.toFile().mkdirs());
    first.feed(0, 6, 10);
    Waiting.until("the window", () -> first.published.size() == 1);
    Path stale = folder.resolve("a.stale");
    byte[] asAfterACrash = Files.readAllBytes(stale);
    first.stop();
    assertThat(stale).doesNotExist();
    Files.write(stale, asAfterACrash);
    Files.delete(obstacle);
    List<Json> second =
        new Rig().start(toml("[[stream]]\nname = \"a\"\nwindow = 10")).feed(0, 11, 12).stop();
    assertThat(second.get(0).text("id")).isEqualTo(first.published.get(0).text("id"));
    assertThat(second.get(0).text("partial")).isEqualTo("true");
    assertThat(second.get(1).column("value")).containsExactly(11L, 12L);
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("a.checkpoint", "lock");
  }

  @Test
  void cutOrDamagedAtEveryLengthItStartsAndPublishesOnlyWhatIsTrue() throws Exception {
    String stream = "[[stream]]\nname = \"a\"\nwindow = 5\nsize = 1\n";
    Rig first = new Rig();
    first.outputIsDown = true;
    byte[] saved = crash(first.start(toml(stream)).feed(0, 1, 7));
    Json closed = first.published.get(0);
    int recovered = 0;
    for (int at = 0; at < saved.length; at += Rounds.step()) {
      byte[] flipped = saved.clone();
      flipped[at] ^= 0x10;
      for (byte[] damaged : List.of(Arrays.copyOf(saved, at), flipped)) {
        List<Json> windows = restart(damaged, stream, rig -> {}).stop();
        assertThat(folder.resolve("a.damaged")).hasBinaryContent(damaged);
        assertThat(windows)
            .allMatch(
                window -> window.equals(closed) || List.of(0L, 2L).contains(window.whole("seen")));
        assertThat(windows.contains(closed))
            .as("once sound, always sound")
            .isIn(true, recovered > 0);
        recovered += windows.contains(closed) ? 1 : 0;
      }
    }
    assertThat(recovered).isGreaterThan(saved.length / Rounds.step());
  }

  @Test
  void storedCheckpointsOfVersion1OpenForEverySampler() throws Exception {
    Path stored = Path.of(getClass().getResource("v1").toURI());
    for (File checkpoint : stored.resolve("state").toFile().listFiles()) {
      Files.copy(checkpoint.toPath(), folder.resolve(checkpoint.getName()));
    }
    List<Json> windows = new Rig().start(toml(STREAM)).stop();
    List<Json> lines = Json.lines(Files.readString(stored.resolve("checkpoints.jsonl")));
    assertThat(windows.remove(lines.size()).whole("seen")).as("the new run's own").isZero();
    assertThat(windows).hasSize(20);
    for (String key : List.of("id", "partial", "seen", "skipped", "min", "max", "sample")) {
      assertThat(windows.stream().map(window -> window.get(key)))
          .isEqualTo(lines.stream().map(line -> line.get(key)).toList());
    }
    for (int i = 0; i < lines.size(); i++) {
      assertThat(windows.get(i).get("fractions").get("value>100").get("estimate"))
          .isEqualTo(lines.get(i).get("fractions").get("value>100").get("estimate"));
    }
  }

  @Test
  void aWindowThatWaitsLongIsNotWrittenAgainAndOutlastsTheRun(@TempDir Path state)
      throws Exception {
    String toml =
        "state = '%s'\ncheckpoint = '10ms'\n[[stream]]\nname = 'a'\nwindow = 1000\nsize = 1000"
            .formatted(state);
    Rig down = new Rig();
    down.outputIsDown = true;
    down.start(toml);
    Map<Path, Object> written = new HashMap<>();
    for (int window = 1; window <= 12; window++) {
      down.feed(0, 1000L * window, 1000L * window + 999);
      Path own = state.resolve("a+%08x.checkpoint".formatted(window));
      Waiting.until("a file of its own", () -> Files.exists(own));
      written.put(own, Files.getLastModifiedTime(own));
    }
    assertThatThrownBy(down::stop).hasMessageContaining("kept 12 windows");
    assertThat(Files.size(state.resolve("a.checkpoint"))).isLessThan(200);
    for (Path own : written.keySet()) {
      assertThat(Files.getLastModifiedTime(own)).isEqualTo(written.get(own));
    }

    assertThat(
            new Rig()
                .start(toml).stop().stream()
                    .filter(window -> window.whole("seen") > 0)
                    .map(window -> window.whole("min") / 1000))
        .isEqualTo(LongStream.rangeClosed(1, 12).boxed().toList());
    assertThat(state).isDirectoryNotContaining("glob:**+*");
  }

  @Test
  void filesThatAnEarlierRunLeftGoAsSoonAsTheyAreDelivered() throws Exception {
    byte[] saved = crash(new Rig().start(toml(STREAM)).feed(0, 1, 500));
    Path cutShort = Inputs.write(folder.resolve("a+00000001.checkpoint.tmp"), "THMB");
    Rig second = restart(saved, STREAM.replace("\"a\"", "\"renamed\""), rig -> {});
    Waiting.until("the old checkpoint to go", () -> !Files.exists(file()));
    assertThat(second.agent.streams().get(0).up()).isTrue();
    assertThat(cutShort).doesNotExist();
    assertThat(second.stop().get(0).whole("seen")).isEqualTo(500);
  }
}
