package dev.thimble.agent.source.packets;

import static dev.thimble.agent.source.Live.await;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The real tcpdump, on a veth pair in a new network namespace. Needs root, tcpdump and iproute2.
 */
@Tag("system")
@Timeout(60)
class PacketSourceTest {
  @TempDir Path folder;
  private Process jvm;

  @AfterEach
  void stop() {
    jvm.destroyForcibly();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "packetsKeepTheirWireLengthAndFlow",
        "whatAStalledReaderLosesIsInDropped",
        "theLoopbackCountsEachPacketOnce",
        "aBusyLinkHandsOverItsLastBlockAtTheEnd",
        "readingAllocatesNothing",
        "aDeadTcpdumpIsReportedAndCanBeStartedAgain",
        "mistakesAreExplainedAndAFilterStaysText"
      })
  void holds(String scenario) throws Exception {
    Path errors = start(scenario);
    int status = jvm.waitFor();
    assertThat(status).as(Files.readString(errors)).isZero();
  }

  @Test
  void tcpdumpDoesNotOutliveAKilledAgent() throws Exception {
    start("captureUntilKilled");
    assertThat(jvm.inputReader().readLine()).isEqualTo("capturing");
    List<ProcessHandle> children = jvm.children().toList();
    assertThat(children).hasSize(2).allMatch(PacketSourceTest::runs);
    jvm.destroyForcibly();
    await(() -> children.stream().noneMatch(PacketSourceTest::runs));
  }

  /** An orphan that nobody has reaped yet counts as alive, but has no command. */
  private static boolean runs(ProcessHandle process) {
    return process.info().command().isPresent();
  }

  private Path start(String scenario) throws IOException {
    Path errors = folder.resolve("errors");
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    jvm =
        new ProcessBuilder(
                "unshare",
                "--net",
                java,
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Scenarios.class.getName(),
                scenario)
            .redirectError(errors.toFile())
            .start();
    return errors;
  }
}
