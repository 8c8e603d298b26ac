package dev.thimble.agent.source.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.output.Fixtures;
import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.MqttPeer;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Ports;
import dev.thimble.agent.testing.Tool;
import dev.thimble.agent.testing.Waiting;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Against Mosquitto. */
@Tag("system")
class MqttSourceTest {
  private static final String OPEN = "allow_anonymous true\nlog_type subscribe\n";

  @TempDir Path folder;
  private final int port = Ports.free();

  @Test
  void eachNewMessageIsOneRecordThroughARestartOfTheBroker() throws Exception {
    Path config = config("mqtt:home/+", "column = 'temp'\nwindow = 1");
    try (Tool first = Tool.mosquitto(folder, port, OPEN)) {
      Tool.run(folder, publish("home/old -r -s"), "{\"temp\": 99}");
      try (AgentProcess agent = new AgentProcess(folder, "run", config)) {
        Waiting.until("the subscription", () -> first.printed().contains("home/+"));
        Tool.run(folder, publish("home/a -s"), "{\n  \"link\": 7,\n  \"temp\": 1.5\n}\n");
        Tool.run(
            folder,
            publish("home/a -s"),
            "{\"temp\": 98, \"map\": \"" + "x".repeat(40 << 20) + "\"}");
        Tool.run(folder, publish("home/a -s"), "online");
        // Paho itself would hang up on this topic.
        Inputs.write(folder.resolve("send"), publish("home/\uD83C\uDF31 -m '{\"temp\": 2.5}'"));
        Tool.run(folder, "sh send", "");
        Waiting.until("two readings", () -> agent.out().lines().count() == 2);
        assertThat(
                Json.lines(agent.out()).stream().mapToLong(window -> window.whole("skipped")).sum())
            .isEqualTo(2);
        first.close();
        try (Tool second = Tool.mosquitto(folder, port, OPEN)) {
          Waiting.until("a new subscription", () -> second.printed().contains("home/+"));
          Tool.run(folder, publish("home/b -s"), "{\"temp\": 3.5}");
          Waiting.until("the third", () -> agent.out().lines().count() == 3);
          Outcome outcome = agent.terminate();
          assertThat(outcome.results())
              .map(window -> window.real("max"))
              .containsExactly(1.5, 2.5, 3.5);
          assertThat(outcome.err()).contains("the connection was lost", "it works again");
        }
      }
    }
  }

  @Test
  void everyMessageOfAFloodIsCountedUnderItsTopic() throws Exception {
    int metrics = Ports.free();
    String outputs =
        "[[output]]\ntype = 'stdout'\n[[output]]\ntype = 'prometheus'\nlisten = " + metrics;
    Path config = config("mqtt:#", "per = 'topic'\nwindow = '1h'\nsize = 4\n" + outputs);
    try (Tool broker = Tool.mosquitto(folder, port, OPEN + "max_queued_messages 0\n");
        AgentProcess agent = new AgentProcess(folder, "run", config)) {
      Waiting.until("the subscription", () -> broker.printed().contains("#"));
      Tool.run(folder, publish("a,\"b\" -s"), "-7");
      Tool.run(folder, publish("c -l").replace("-q 1", "-q 0"), Inputs.numbers(1, 50_000));
      Waiting.until(
          "all",
          () ->
              Fixtures.metric(Fixtures.scrape(metrics), "thimble_seen_total")
                      + Fixtures.metric(Fixtures.scrape(metrics), "thimble_dropped_total")
                  == 50_001);
      assertThat(agent.terminate().results())
          .map(window -> window.text("key") + " " + window.whole("min"))
          .containsExactly("a,\"b\" -7", "c 1");
    }
  }

  @Test
  void checkShowsAReadingOrTheCause() throws Exception {
    Path config = config("mqtt:a", "");
    assertThat(Outcome.ofAgent("check", config).out()).contains("connection refused");
    try (Tool broker = Tool.mosquitto(folder, port, OPEN);
        MqttPeer peer = new MqttPeer(port)) {
      Future<Outcome> check = CompletableFuture.supplyAsync(() -> Outcome.ofAgent("check", config));
      Waiting.until(
          "the check",
          () -> {
            peer.publish("a", "21.5", false);
            return check.isDone();
          });
      assertThat(check.get().out())
          .as(broker.printed())
          .contains("subscribed at tcp://127.0.0.1:", "value 21.5");
    }
    try (Tool broker = Tool.mosquitto(folder, port, "allow_anonymous false\n")) {
      assertThat(Outcome.ofAgent("check", config).out())
          .as(broker.printed())
          .contains("refused the login");
    }
    Outcome.ofAgent("check", config("mqtt:a/#/b", "")).assertRefused(2, "# the last one");
    Outcome.ofAgent("check", config("mqtt://host/a", ""))
        .assertRefused(2, "give the broker as url");
  }

  private String publish(String rest) {
    return "mosquitto_pub -h 127.0.0.1 -p " + port + " -q 1 -t " + rest;
  }

  private Path config(String source, String rest) {
    String toml = "entropy = 'os'\n[[stream]]\nsource = '%s'\nurl = 'tcp://127.0.0.1:%d'\n%s\n";
    return Inputs.write(folder.resolve("a.toml"), toml.formatted(source, port, rest));
  }

  @Test
  void checkNamesTheColumnsThatCameInPlaceOfTheWantedOne() throws Exception {
    try (Tool broker = Tool.mosquitto(folder, port, OPEN);
        AgentProcess check =
            new AgentProcess(folder, "check", config("mqtt:home/+", "column = 'temp'"))) {
      Waiting.until("the subscription", () -> broker.printed().contains("home/+"));
      Tool.run(folder, publish("home/a -s"), "{\"temperature\": 1.5, \"link\": {\"rssi\": 2}}");
      assertThat(check.finish().out()).contains("temperature, link");
    }
  }
}
