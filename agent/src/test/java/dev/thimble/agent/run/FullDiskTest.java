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
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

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
