package dev.thimble.agent.source.alsa;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Waiting;
import dev.thimble.agent.testing.Wav;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Against a script that speaks as arecord does. {@code .ci/board} captures from a kernel's card.
 */
class AlsaSourceTest {
  private static final String SETUP =
      "printf 'Its setup is:\\n  rate         : %s\\n  buffer_size  : 4000\\n' $RATE >&2\n";

  @TempDir Path folder;

  private AgentProcess agent(String command, String rate, String script) throws Exception {
    Inputs.write(folder.resolve("arecord"), "#!/bin/sh\n" + SETUP + script)
        .toFile()
        .setExecutable(true);
    Inputs.write(
        folder.resolve("t.toml"),
        "[[stream]]\nsource = 'alsa:hw:1,0'\nsample_rate = 8000\ncolumn = 'mean'\nwindow = 4\n");
    return new AgentProcess(
        folder, Map.of("PATH", folder + ":/usr/bin:/bin", "RATE", rate), command, "t.toml");
  }

  @Test
  void anOverrunIsCountedNoBlockSpansItAndTheCardComesBack() throws Exception {
    Inputs.write(folder.resolve("before"), Wav.shorts(2500, i -> 8192));
    Inputs.write(folder.resolve("after"), Wav.shorts(2000, i -> 16_384));
    String script =
        """
        cat before; sleep 0.5
        echo 'overrun!!! (at least 250.000 ms long)' >&2; sleep 0.3
        cat after
        echo 'arecord: pcm_read:2221: read error: No such device' >&2; exit 1
        """;
    try (AgentProcess agent = agent("run", "8000", script)) {
      Waiting.until("the second capture", () -> agent.out().lines().count() >= 2);
      Outcome outcome = agent.terminate();
      Json window = outcome.results().get(0);
      assertThat(window.sample().stream().map(item -> item.real("value")))
          .containsExactly(0.25, 0.25, 0.5, 0.5);
      assertThat(window.whole("dropped")).as("500 + 4,000 + 2,000 frames").isEqualTo(7);
      assertThat(outcome.err()).contains("an overrun lost 6500 frames", "No such device");
    }
  }

  @Test
  void aCardThatRunsAtAnotherRateIsRefused() throws Exception {
    try (AgentProcess agent = agent("check", "8100", "exec cat /dev/zero")) {
      Outcome outcome = agent.finish();
      assertThat(outcome.out() + outcome.err()).contains("runs at 8100 Hz, not at 8000");
      assertThat(outcome.status()).isEqualTo(1);
    }
  }

  @Test
  @Tag("system")
  void theRealArecordIsUnderstood() throws Exception {
    Inputs.write(folder.resolve("tone"), Wav.shorts(96_000, i -> i % 2 == 0 ? 8192 : -8192));
    Inputs.write(
        folder.resolve(".asoundrc"),
        "pcm.tape { type file slave.pcm null file /dev/null infile \"tone\" }\n");
    Inputs.write(
        folder.resolve("t.toml"),
        "[[stream]]\nsource = 'alsa:tape'\n[[stream]]\nsource = 'alsa:hw:30,0'\n");
    try (AgentProcess agent =
        new AgentProcess(folder, Map.of("HOME", folder.toString()), "check", "t.toml")) {
      Outcome outcome = agent.finish();
      assertThat(outcome.out() + outcome.err())
          .contains("s16le at 48000 Hz, in blocks of 6000 frames; rms 0.25", "arecord -l lists");
    }
  }
}
