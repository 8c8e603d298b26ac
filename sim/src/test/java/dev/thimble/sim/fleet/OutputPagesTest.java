package dev.thimble.sim.fleet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.ManualPage;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.sim.cli.SimMain;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands of the manual's pages about outputs, against real servers. */
@Tag("system")
class OutputPagesTest {
  private static final Path DOCS = Path.of("../agent/docs");

  @TempDir Path folder;

  @Test
  void aSerialSensorReachesHomeAssistantsTopicsAndInfluxDb() throws Exception {
    assertThat(ManualPage.run(DOCS.resolve("recipe-serial.md"), folder, 18830, 18086, 18088))
        .contains(
            "\"name\":\"air max\"",
            "\"device_class\":\"temperature\"",
            "{\"mean\":",
            "thimble,,0,21.5,35");
  }

  @Test
  void twoAgentsGiveOneAnswer() throws Exception {
    assertThat(ManualPage.run(DOCS.resolve("fleet.md"), folder, 18830))
        .contains(
            "kept 2 windows in the spool",
            "thimble-status/busy offline",
            "thimble-status/quiet offline");
    Json merged =
        Outcome.of(new SimMain(), "merge", folder.resolve("windows.jsonl"), "--json").result();
    assertThat(merged.whole("seen")).isEqualTo(1_000_000);
    assertThat(merged.get("stats").real("mean")).isCloseTo(500_000.5, within(1e-6));
  }
}
