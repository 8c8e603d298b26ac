package dev.thimble.agent.output.mqtt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.output.Fixtures;
import dev.thimble.agent.output.Output;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.json.Payload;
import dev.thimble.agent.summary.json.ResultJson;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.MqttPeer;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Ports;
import dev.thimble.agent.testing.Sampled;
import dev.thimble.agent.testing.Tool;
import dev.thimble.agent.testing.Waiting;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Against a Mosquitto that hangs up on what it will not take. */
@Tag("system")
class RefusalsTest {
  private static final String OPEN = "allow_anonymous true\n";
  private static final String LIMITED = OPEN + "max_packet_size 2000\n";
  private static final Summary LARGE =
      Sampled.by(List.of("--size", "500")).of(Inputs.numbers(1, 500), 1);

  @TempDir Path folder;
  private final int port = Ports.free();
  private final String url = "url = 'tcp://127.0.0.1:" + port + "'\n";

  @Test
  void windowsThatTheBrokerHangsUpOnAreSetAsideAndGoOutOnceItTakesThem() throws Exception {
    try (Tool broker = Tool.mosquitto(folder, port, LIMITED);
        MqttPeer peer = new MqttPeer(port, "thimble/#")) {
      try (Output output = Fixtures.open("mqtt", url, folder)) {
        output.publish(mixed(20));
        Waiting.until("all", () -> output.setAsideWindows() == 20 && ids(peer).size() == 20);
        assertThat(output.droppedWindows() + output.spooledWindows()).isZero();
      }
      assertThat(ids(peer)).isEqualTo(Fixtures.ids(1, 20));
      // One in the batch and three alone, perhaps a retry, and none for the other 19.
      assertThat(broker.printed().lines().filter(line -> line.contains("oversize")).count())
          .isBetween(3L, 6L);
    }
    try (Tool broker = Tool.mosquitto(folder, port, OPEN);
        MqttPeer peer = new MqttPeer(port, "thimble/#")) {
      Fixtures.open("mqtt", url, folder).close();
      Waiting.until("those set aside", () -> ids(peer).size() == 20);
      assertThat(peer.topics()).as(broker.printed()).containsOnly("thimble/board/big");
      assertThat(folder.resolve("mqtt.refused")).isEmptyDirectory();
    }
  }

  @Test
  void withoutAStateFolderTheyAreALossAndAStopDoesNotStrandTheOthers() throws Exception {
    try (Tool broker = Tool.mosquitto(folder, port, LIMITED);
        MqttPeer peer = new MqttPeer(port, "thimble/#")) {
      Output output = Fixtures.open("mqtt", url, null);
      output.publish(mixed(2));
      assertThatThrownBy(output::close)
          .as(broker.printed())
          .hasMessage("output mqtt: lost 2 windows that the server would not take");
      Waiting.until("the others", () -> ids(peer).size() == 2);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"full", "compact"})
  void aWindowOverMaxBytesGoesAsItsSummary(String payload) throws Exception {
    Random random = new Random(1);
    String noise =
        random.doubles(500).mapToObj(value -> value + "\n").collect(Collectors.joining());
    Report large =
        Fixtures.report(Sampled.by(List.of("--size", "500")).of(noise, 1), "run-9", "big");
    try (Tool broker = Tool.mosquitto(folder, port, LIMITED);
        MqttPeer peer = new MqttPeer(port, "thimble/#");
        Output output =
            Fixtures.open("mqtt", url + "max_bytes = 2000\npayload = '" + payload + "'", folder)) {
      output.publish(List.of(large, Fixtures.windows(1, 1).get(0)));
      Waiting.until("both", () -> peer.received.size() == 2);
      assertThat(peer.topics()).containsExactly("thimble/board/big/summary", "thimble/board/soil");
      assertThat(peer.payloads().get(0) + "\n").isEqualTo(ResultJson.line(large, Payload.SUMMARY));
      assertThat(output.summarizedWindows()).isEqualTo(1);
      assertThat(broker.printed()).doesNotContain("oversize");
    }
  }

  @Test
  void checkAndRunBothNameARefusedWillAndTheWindowsGoOn() throws Exception {
    String toml =
        "device = 'a'\nentropy = 'os'\n[[stream]]\nsource = '%s'\n[[output]]\ntype = 'mqtt'\n"
            + url;
    String cause = "the broker refuses the retained will and status on thimble-status/a;";
    Path config = Inputs.write(folder.resolve("a.toml"), toml.formatted("kernel:load"));
    try (Tool broker = Tool.mosquitto(folder, port, OPEN + "retain_available false\n");
        MqttPeer peer = new MqttPeer(port, "#")) {
      Outcome check = Outcome.ofAgent("check", config);
      assertThat(check.out()).as(broker.printed()).contains(cause, "status = false");
      assertThat(check.status()).isEqualTo(1);
      Inputs.write(config, toml.formatted("stdin") + "home_assistant = true");
      try (AgentProcess agent = new AgentProcess(folder, "run", config)) {
        agent.feed("1\n").finish().assertRefused(0, cause, "while sending to Home Assistant");
      }
      Waiting.until("the window", () -> peer.topics().equals(List.of("thimble/a/stdin")));
    }
  }

  private static List<Report> mixed(int count) {
    List<Report> windows = new ArrayList<>();
    for (Report small : Fixtures.windows(1, count)) {
      windows.addAll(
          List.of(Fixtures.report(LARGE, "big-" + (100 + windows.size()), "big"), small));
    }
    return windows;
  }

  private static List<String> ids(MqttPeer peer) {
    return peer.payloads().stream()
        .map(payload -> Json.parse(payload).text("id"))
        .distinct()
        .toList();
  }
}
