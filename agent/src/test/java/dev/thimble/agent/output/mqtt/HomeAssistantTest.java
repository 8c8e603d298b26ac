package dev.thimble.agent.output.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.output.Fixtures;
import dev.thimble.agent.output.Output;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.MqttPeer;
import dev.thimble.agent.testing.Ports;
import dev.thimble.agent.testing.Sampled;
import dev.thimble.agent.testing.Tool;
import dev.thimble.agent.testing.Waiting;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Through Mosquitto to a model of Home Assistant's MQTT sensor, whose templates Jinja2 renders. */
@Tag("system")
class HomeAssistantTest {
  // Prints each sensor's name and what it would show, from the last message of each topic.
  private static final String MODEL =
      """
      import json, re, sys, jinja2
      last = json.load(sys.stdin)
      def render(spec, topic):
          if topic not in last or 'value_template' not in spec:
              return last.get(topic)
          template = jinja2.Template(spec['value_template'], undefined=jinja2.StrictUndefined)
          return template.render(value=last[topic], value_json=json.loads(last[topic]))
      shown = {}
      for topic in filter(lambda t: t.endswith('/config') and last[t], last):
          assert re.fullmatch('homeassistant/(binary_)?sensor/[a-zA-Z0-9_-]+/[a-zA-Z0-9_-]+/config', topic)
          sensor = json.loads(last[topic])
          assert sensor['availability_mode'] == 'all'
          state = render(sensor, sensor['state_topic'])
          assert state in ('None', 'ON', 'OFF') or float(state) is not None
          online = all(render(each, each['topic']) == 'online' for each in sensor['availability'])
          shown[sensor['name']] = state if online else 'unavailable'
      print(json.dumps(shown))
      """;
  private static final Summary READINGS = Sampled.by(List.of()).of("1\n2\n6\n", 1);

  @TempDir Path folder;
  private final int port = Ports.free();
  private final String keys =
      "url = 'tcp://127.0.0.1:" + port + "'\nhome_assistant = true\npayload = 'compact'\n";
  private Tool broker;
  private MqttPeer peer;

  @BeforeEach
  void startBroker() throws Exception {
    Inputs.write(folder.resolve("model.py"), MODEL);
    broker = Tool.mosquitto(folder, port, "allow_anonymous true\n");
    peer = new MqttPeer(port, "#");
  }

  @AfterEach
  void stopBroker() throws Exception {
    peer.close();
    broker.close();
  }

  @Test
  void sensorsFollowTheWindowsAndGoUnavailableWithAnEmptyOneOrADeadSource() throws Exception {
    Fixtures.Sources sources = new Fixtures.Sources();
    Summary warm = READINGS.withLabel(READINGS.label().with(Label.Tag.UNIT, "°C"));
    try (Output output = Fixtures.open("mqtt", keys, null, sources)) {
      output.publish(List.of(Fixtures.report(warm, "run-1", "soil")));
      awaitShown(
          Map.of(
              "soil mean",
              "3",
              "soil median",
              "2",
              "soil min",
              "1",
              "soil max",
              "6",
              "soil p90",
              "6",
              "soil p99",
              "6"));
      Json sensor = Json.parse(peer.latest().get("homeassistant/sensor/board/soil-mean/config"));
      assertThat(
              Stream.of("unique_id", "unit_of_measurement", "device_class", "state_class")
                  .map(sensor::text))
          .containsExactly("thimble-board-soil-mean", "°C", "temperature", "measurement");
      assertThat(sensor.get("device").get("identifiers").value())
          .isEqualTo(List.of("thimble-board"));
      assertThat(sensor.whole("expire_after")).isEqualTo(2 * 3600 + 3);

      output.publish(List.of(Fixtures.report(Fixtures.empty(), "run-2", "soil")));
      awaitAll(6, "unavailable");
      output.publish(List.of(Fixtures.report(warm, "run-3", "soil")));
      Waiting.until("a return", () -> "6".equals(shown().get("soil max")));
      sources.up = false;
      awaitAll(6, "unavailable");

      peer.received.clear();
      peer.publish("homeassistant/status", "online", false);
      Waiting.until(
          "a new announcement",
          () -> peer.topics().contains("homeassistant/sensor/board/soil-max/config"));
    }
  }

  @Test
  void columnsAndKeysGetSensorsOfTheirOwnWhateverTheirText() throws Exception {
    List<String> names =
        List.of(
            "a b",
            "a_b",
            "a-b",
            "a_20b",
            "' or x or '{{ 1/0 }}",
            "+/#",
            Label.NULL_KEY,
            "(other)",
            "k".repeat(300),
            "k".repeat(301),
            Fixtures.ODD_NAME);
    Summary five = Sampled.by(List.of()).of("5\n", 1);
    List<Report> results = new ArrayList<>();
    for (String key : names) {
      results.add(Fixtures.result(five, "run-1." + results.size(), "soil", null, key));
      results.add(
          Fixtures.result(five, "run-1." + results.size(), "soil", key.isEmpty() ? "c" : key, "x"));
    }
    try (Output output = Fixtures.open("mqtt", keys, null)) {
      output.publish(results);
      awaitAll(6 * results.size(), "5");
      assertThat(
              peer.latest().entrySet().stream()
                  .filter(last -> last.getKey().endsWith("/config"))
                  .map(last -> Json.parse(last.getValue()).text("unique_id")))
          .doesNotHaveDuplicates();
    }
  }

  @Test
  void aKillMakesThemUnavailableAndARestartDoesNotBringBackOldValues() throws Exception {
    String toml =
        "device = %s\n[[stream]]\nsource = 'stdin'\nwindow = 1\n[[output]]\ntype = 'mqtt'\n" + keys;
    Path config = Inputs.write(folder.resolve("a.toml"), toml.formatted(Fixtures.ODD_TOML));
    try (AgentProcess agent = new AgentProcess(folder, "run", config)) {
      agent.feed("7\n");
      awaitAll(6, "7");
    }
    awaitAll(6, "unavailable");
    Set<String> topics = peer.latest().keySet();
    try (AgentProcess agent = new AgentProcess(folder, "run", config)) {
      Waiting.until("the status", () -> peer.latest().containsValue("online"));
      assertThat(List.copyOf(shown().values())).isEqualTo(Collections.nCopies(6, "unavailable"));
      agent.feed("8\n");
      awaitAll(6, "8");
    }
    assertThat(peer.latest().keySet()).isEqualTo(topics);
  }

  @Test
  void fractionsAndTheAlarmAreSensorsAndADeletedOneComesBack() throws Exception {
    String toml =
        "device = 'b'\n[[stream]]\nname = 'a'\nsource = 'stdin'\nwindow = 4\nfraction = 'value>1'\nalarm = 'value>9'\n[[output]]\ntype = 'mqtt'\n"
            + keys;
    try (AgentProcess agent =
        new AgentProcess(folder, "run", Inputs.write(folder.resolve("a.toml"), toml))) {
      agent.feed("1\n1\n1\n2\n");
      Waiting.until(
          "a window",
          () -> "25".equals(shown().get("a value>1")) && "OFF".equals(shown().get("a alarm")));
      agent.feed("10\n");
      Waiting.until("the alarm", () -> "ON".equals(shown().get("a alarm")));
      String topic = "homeassistant/sensor/b/a-mean/config";
      assertThat(Json.parse(peer.latest().get(topic)).whole("suggested_display_precision"))
          .isEqualTo(3);
      peer.publish(topic, "", true);
      Waiting.until(
          "its return",
          () ->
              Collections.frequency(peer.topics(), topic) == 3
                  && !peer.latest().get(topic).isEmpty());
    }
  }

  @Test
  void theSensorsOfAnEarlierRunsKeysMakeRoomForLiveOnes() throws Exception {
    for (String run : List.of("old", "new")) {
      try (Output output = Fixtures.open("mqtt", keys, null)) {
        output.publish(
            IntStream.range(0, 300)
                .mapToObj(n -> Fixtures.result(READINGS, run + "-1." + n, "soil", null, run + n))
                .toList());
        Waiting.until("the sensors", () -> meansOf(run) == 300 && meansOf("") <= 512);
      }
    }
    assertThat(meansOf("old")).isEqualTo(212);
  }

  private long meansOf(String keys) {
    return peer.latest().entrySet().stream()
        .filter(
            last ->
                last.getKey().matches(".*/soil--" + keys + "\\w+-mean/config")
                    && !last.getValue().isEmpty())
        .count();
  }

  private void awaitShown(Map<String, String> expected) throws Exception {
    Waiting.until("the states " + expected, () -> shown().equals(expected));
  }

  private void awaitAll(int count, String state) throws Exception {
    Waiting.until(
        count + " times " + state,
        () -> List.copyOf(shown().values()).equals(Collections.nCopies(count, state)));
  }

  private Map<?, ?> shown() throws Exception {
    StringWriter last = new StringWriter();
    try (JsonGenerator json =
        new JsonFactory().createGenerator(last).setHighestNonEscapedChar(127)) {
      json.writeStartObject();
      for (Map.Entry<String, String> message : peer.latest().entrySet()) {
        json.writeStringField(message.getKey(), message.getValue());
      }
    }
    return (Map<?, ?>)
        Json.parse(Tool.run(folder, "/usr/bin/python3 model.py", last.toString())).value();
  }
}
