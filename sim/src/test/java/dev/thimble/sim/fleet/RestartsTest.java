package dev.thimble.sim.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.MqttWitness;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Ports;
import dev.thimble.agent.testing.Tool;
import dev.thimble.agent.testing.Waiting;
import dev.thimble.sim.cli.SimMain;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** From a followed file through Mosquitto to {@code merge}, with both killed over and over. */
@Tag("system")
class RestartsTest {
  private static final int RESTARTS = 20;
  private static final int WINDOW = 10;
  private static final String CONFIG =
      """
      state = "state"
      entropy = "os"
      [[stream]]
      source = "file:readings"
      window = %d
      size = 16
      [[output]]
      type = "mqtt"
      url = "tcp://127.0.0.1:%d"
      """;

  @TempDir Path folder;
  private final int brokerPort = Ports.free();
  private Tool broker;
  private AgentProcess agent;
  private long written;

  @AfterEach
  void killBoth() throws InterruptedException {
    if (agent != null) {
      agent.close();
    }
    if (broker != null) {
      broker.close();
    }
  }

  @Test
  void everyWindowArrivesAndMergeCountsItOnce() throws Exception {
    int port = Ports.free();
    Inputs.write(folder.resolve("a.toml"), CONFIG.formatted(WINDOW, port));
    try (MqttWitness witness = new MqttWitness(port, brokerPort)) {
      for (int round = 0; round < RESTARTS; round++) {
        // In every other round the broker dies with its acknowledgements still on their way.
        witness.swallowsAcknowledgements = round % 2 == 1;
        write(25 + round);
        int before = witness.windows.size();
        startBoth();
        Waiting.until("a window in round " + round, () -> witness.windows.size() > before);
        write(40);
        broker.close();
        if (round % 3 > 0) {
          long spooled = spoolBytes();
          write(30);
          Waiting.until("a change of the spool", () -> spoolBytes() != spooled);
        }
        if (round % 4 == 2) {
          int beforeReturn = witness.windows.size();
          write(20);
          broker = Tool.mosquitto(folder, brokerPort, "allow_anonymous true\n");
          Waiting.until("a new connection", () -> witness.windows.size() > beforeReturn);
        }
        killBoth();
      }
      witness.swallowsAcknowledgements = false;
      write(2 * WINDOW - written % WINDOW);
      startBoth();
      Waiting.until("the last reading", () -> hasLastReading(witness));
      assertThat(agent.terminate().status()).as(agent.err()).isZero();

      long distinct = witness.parsed().stream().map(window -> window.text("id")).distinct().count();
      assertThat(witness.windows.size()).as("with the repeats").isGreaterThan((int) distinct);
      Path published = Files.write(folder.resolve("published.jsonl"), witness.windows);
      Json merged =
          Outcome.of(new SimMain(), "merge", published, "--size", written, "--json").result();
      assertThat(merged.whole("seen")).isEqualTo(written);
      assertThat(merged.column("value").stream().sorted())
          .isEqualTo(LongStream.rangeClosed(1, written).boxed().toList());
    }
  }

  private boolean hasLastReading(MqttWitness witness) {
    return witness.parsed().stream().anyMatch(window -> window.column("value").contains(written));
  }

  private void startBoth() throws Exception {
    broker = Tool.mosquitto(folder, brokerPort, "allow_anonymous true\n");
    agent = new AgentProcess(folder, "run", "a.toml");
  }

  private void write(long count) throws IOException {
    Files.writeString(
        folder.resolve("readings"),
        Inputs.numbers(written + 1, written + count),
        StandardOpenOption.CREATE,
        StandardOpenOption.APPEND);
    written += count;
  }

  private long spoolBytes() {
    File[] files = folder.resolve("state/mqtt.spool").toFile().listFiles();
    return files == null ? 0 : Arrays.stream(files).mapToLong(File::length).sum();
  }
}
