package dev.thimble.sim.fleet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.ManualPage;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.sim.cli.SimMain;
import dev.thimble.sim.report.Browser;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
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
  @EnabledIfSystemProperty(named = "user.name", matches = "root")
  void theTopTalkersOfALinkDifferByPacketsAndByBytes() throws Exception {
    String printed = ManualPage.run(Path.of("docs/recipe-talkers.md"), folder, 18900, 19464);
    assertThat(printed)
        .containsPattern("top src:bytes\\s+127.0.0.3.*exact")
        .containsPattern("top src +127.0.0.2.*exact")
        .contains("field=\"src:bytes\",talker=\"127.0.0.3\"}", "src: 2 (exact)");
    assertThat(Browser.dom(folder.resolve("talkers.html"), folder))
        .containsSubsequence(
            "router · uplink</h2>",
            "2 different sources",
            "Top sources by bytes",
            "127.0.0.3",
            "127.0.0.2",
            "Top destinations");
  }

  @Test
  void theExamplesOfMergeAndPlotRun() throws Exception {
    Files.createSymbolicLink(folder.resolve("agent"), DOCS.toAbsolutePath().getParent());
    assertThat(ManualPage.run(Path.of("docs/merge.md"), folder))
        .contains("value>1000", "\"stats\":");
    ManualPage.run(Path.of("docs/plot.md"), folder);
    assertThat(folder.resolve("wakeups.html")).isNotEmptyFile();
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
