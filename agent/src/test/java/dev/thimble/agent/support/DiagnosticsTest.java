package dev.thimble.agent.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.source.Live;
import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Outcome;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiagnosticsTest {
  private static final String CONFIG = "entropy = 'os'\n[[stream]]\nsource = 'stdin'\nname = 'a'";
  private static final String ROWS = "level\n1\n2\nbroken\n3\n";

  @TempDir Path folder;

  private Outcome run(Map<String, String> environment, String... flags) throws Exception {
    List<Object> args =
        new ArrayList<>(List.of("run", Inputs.write(folder.resolve("a.toml"), CONFIG)));
    args.addAll(List.of(flags));
    try (AgentProcess agent = new AgentProcess(folder, environment, args.toArray())) {
      return agent.feed(ROWS).finish();
    }
  }

  @Test
  void theFlagOrElseTheEnvironmentSetsTheLevel() throws Exception {
    Map<String, String> quiet = Map.of("THIMBLE_LOG_LEVEL", "error", "JOURNAL_STREAM", "1:2");
    assertThat(run(quiet).err()).isEmpty();
    assertThat(run(quiet, "--log-level", "debug").err())
        .startsWith("stream a: reads stdin\n")
        .contains("broken");
    run(Map.of("THIMBLE_LOG_LEVEL", "wran")).assertRefused(2, "log level", "warn");
  }

  @Test
  void theJournalIsToldEachLinesPriority() throws Exception {
    Path config =
        Inputs.write(
            folder.resolve("a.toml"), CONFIG + "\n[[output]]\ntype = 'file'\npath = 'a.toml/x'");
    Path log = Files.createFile(folder.resolve("log"));
    ProcessBuilder agent = AgentProcess.builder(folder, "run", config, "--log-level", "debug");
    agent
        .environment()
        .put(
            "JOURNAL_STREAM",
            Files.getAttribute(log, "unix:dev") + ":" + Files.getAttribute(log, "unix:ino"));
    agent.redirectInput(Inputs.write(folder.resolve("rows"), ROWS).toFile());
    assertThat(agent.redirectError(log.toFile()).start().waitFor()).isEqualTo(1);
    assertThat(Files.readAllLines(log))
        .allMatch(line -> line.matches("<[3467]>.*"))
        .contains("<7>stream a: reads stdin")
        .anyMatch(
            line -> line.startsWith("<4>output file") && line.contains("a.toml is in the way"))
        .last()
        .asString()
        .startsWith("<3>output file");
  }

  @Test
  void sampleWarnsWithoutLoadingTheLog() throws Exception {
    Map<String, String> tracing = Map.of("JDK_JAVA_OPTIONS", "-Xlog:class+load:file=classes");
    try (AgentProcess sample = new AgentProcess(folder, tracing, "sample", "-")) {
      assertThat(sample.feed(ROWS).finish().err()).contains("broken");
    }
    assertThat(folder.resolve("classes"))
        .content()
        .contains("Diagnostics")
        .doesNotContain("org.tinylog");
  }

  @Test
  void aNewCauseIsLoggedAndAFloodOfThemIsNot() {
    FaultLog log = new FaultLog("port");
    assertThat(
            Live.logOf(
                () -> {
                  for (String cause : List.of("gone", "gone", "denied", "gone", "denied")) {
                    log.reportCause(cause);
                  }
                  log.clear();
                  for (int i = 0; i < 100; i++) {
                    log.reportCause("noise " + i);
                  }
                }))
        .containsExactly(
            "port: gone", "port: denied", "port: it works again", "port: noise 0", "port: noise 1");
  }
}
