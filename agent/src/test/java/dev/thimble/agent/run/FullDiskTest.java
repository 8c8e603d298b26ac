package dev.thimble.agent.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Waiting;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Fills a small file system of the test's own. Needs root, to mount it. */
@Tag("system")
class FullDiskTest {
  @Test
  void aFullDiskLosesNothingAndRecovers(@TempDir Path disk) throws Exception {
    execute("mount", "-t", "tmpfs", "-o", "size=512k", "thimble-test", disk.toString());
    try {
      Path log = disk.resolve("windows.jsonl");
      String toml =
          "state = \"%s\"\ncheckpoint = \"10ms\"\n[[stream]]\nname = \"a\"\nwindow = 50\nsize = 50\n[[output]]\ntype = \"file\"\npath = \"%s\"";
      Rig rig = new Rig().start(toml.formatted(disk, log)).feed(0, 0, 499);
      Waiting.until("ten windows", () -> rig.agent.outputs().get(0).taken() == 10);
      String before = Files.readString(log);
      fill(disk.resolve("filler"));
      rig.feed(0, 500, 2999);
      Waiting.until("the other output", () -> rig.published.size() == 60);
      assertThat(rig.agent.outputs().get(0).waiting()).isPositive();
      assertThat(Files.readString(log)).startsWith(before);
      Files.delete(disk.resolve("filler"));
      Waiting.until("all windows", () -> rig.agent.outputs().get(0).taken() == 60);
      Waiting.until("a new checkpoint", () -> Files.exists(disk.resolve("a.checkpoint")));
      rig.stop();
      List<Json> windows = Json.lines(Files.readString(log));
      assertThat(windows.stream().map(window -> window.whole("min") / 50))
          .isEqualTo(LongStream.range(0, 60).boxed().toList());
    } finally {
      execute("umount", "--lazy", disk.toString());
    }
  }

  @Test
  void aReadOnlyCardCostsTheCheckpointsAndNotTheWindows(@TempDir Path disk, @TempDir Path folder)
      throws Exception {
    execute("mount", "-t", "tmpfs", "-o", "ro", "thimble-test", disk.toString());
    try {
      String toml =
          "state = '%s/state'\n[[stream]]\nsource = 'stdin'\nwindow = 5\nrecord = '%<s/a.rec'"
              .formatted(disk);
      Path config = Inputs.write(folder.resolve("a.toml"), toml);
      try (AgentProcess agent = new AgentProcess(folder, "run", config)) {
        Outcome outcome = agent.feed(Inputs.numbers(1, 10)).finish();
        assertThat(outcome.results()).hasSize(2);
        assertThat(outcome.err()).contains("going on without checkpoints", "without a recording");
      }
      try (AgentProcess check = new AgentProcess(folder, "check", config)) {
        assertThat(check.finish().out()).contains("read-only").doesNotContain("owner");
      }
    } finally {
      execute("umount", "--lazy", disk.toString());
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFollowedFileKeepsItsPlace(boolean crash, @TempDir Path disk, @TempDir Path folder)
      throws Exception {
    execute("mount", "-t", "tmpfs", "-o", "size=512k", "thimble-test", disk.toString());
    try {
      Path log = Inputs.write(folder.resolve("log"), Inputs.numbers(1, 150));
      String toml =
          "state = '%s'\n[[stream]]\nname = 'a'\nsource = 'file:log'\nwindow = 100\nsize = 100";
      Path config = Inputs.write(folder.resolve("a.toml"), toml.formatted(disk));
      String published;
      try (AgentProcess first = new AgentProcess(folder, "run", config)) {
        Waiting.until("a window", () -> first.out().endsWith("\n"));
        fill(disk.resolve("filler"));
        Files.writeString(log, Inputs.numbers(151, 300), StandardOpenOption.APPEND);
        Waiting.until(
            "three windows",
            () -> first.out().contains("\"max\":300") && first.out().endsWith("\n"));
        published = crash ? first.out() : first.terminate().out();
      }
      Files.writeString(log, Inputs.numbers(301, 1300), StandardOpenOption.APPEND);
      try (AgentProcess second = new AgentProcess(folder, "run", config)) {
        Waiting.until("the new rows", () -> second.out().contains("\"max\":1300"));
        Outcome outcome = second.terminate();
        published += outcome.out();
        assertThat(outcome.err().contains("are lost")).as(outcome.err()).isEqualTo(crash);
      }
      Set<String> ids = new HashSet<>();
      assertThat(
              Json.lines(published).stream()
                  .filter(window -> ids.add(window.text("id")))
                  .flatMap(window -> window.column("value").stream()))
          .isEqualTo(LongStream.rangeClosed(1, 1300).boxed().toList());
    } finally {
      execute("umount", "--lazy", disk.toString());
    }
  }

  private static void fill(Path file) throws IOException {
    try (OutputStream out = Files.newOutputStream(file)) {
      while (true) {
        out.write(new byte[512]);
      }
    } catch (IOException e) {
      assertThat(e).hasMessageContaining("No space");
    }
  }

  private static void execute(String... command) throws IOException, InterruptedException {
    assertThat(new ProcessBuilder(command).start().waitFor()).as(command[0]).isZero();
  }
}
