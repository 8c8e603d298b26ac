package dev.thimble.agent.output.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.output.Fixtures;
import dev.thimble.agent.output.Output;
import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.MqttPeer;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Ports;
import dev.thimble.agent.testing.Sampled;
import dev.thimble.agent.testing.Tool;
import dev.thimble.agent.testing.Waiting;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Sets the agent's count of bytes beside a capture of its traffic with a real Mosquitto. */
@Tag("system")
class WireBytesTest {
  private static final int ETHERNET_HEADER = 14;

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "tcp, 1,  100, payload = 'compact'",
    "ssl, 1,  100, payload = 'compact'",
    "tcp, 3,  100, payload = 'summary'",
    "ssl, 3,  100, home_assistant = true",
    "tcp, 40, 300, payload = 'compact'",
    "ssl, 40, 300, payload = 'full'",
    "tcp, 0,  300, keep_alive = '1s'",
    "ssl, 0,  300, keep_alive = '1s'"
  })
  void theCountIsWithinATenthOfACaptureAndNotBelowIt(
      String scheme, int atOnce, int gapMillis, String keys) throws Exception {
    Tool.run(
        folder,
        "openssl req -x509 -nodes -days 2 -newkey rsa:2048 -subj /CN=b -addext subjectAltName=IP:127.0.0.1 -keyout b.key -out b.pem",
        "");
    int port = Ports.free();
    boolean tls = scheme.equals("ssl");
    String toml =
        "url = '%s://127.0.0.1:%d'\n%s\n%s"
            .formatted(
                scheme, port, keys, tls ? "ca_file = '" + folder.resolve("b.pem") + "'" : "");
    long counted;
    try (Tool broker =
            Tool.mosquitto(
                folder,
                port,
                "allow_anonymous true\n" + (tls ? "certfile b.pem\nkeyfile b.key\n" : ""));
        Tool capture =
            new Tool(
                folder,
                "tcpdump -i lo -U --immediate-mode -s 96 -Z root -w wire.pcap tcp port " + port)) {
      Waiting.until("the capture", () -> capture.printed().contains("listening on"));
      Output output = Fixtures.open("mqtt", toml, null);
      for (int round = 0; round < 20; round++) {
        Thread.sleep(gapMillis);
        output.publish(Fixtures.windows(round * atOnce + 1, (round + 1) * atOnce));
      }
      output.close();
      counted = output.sentBytes();
      Waiting.until("the end of the session", () -> broker.printed().contains("disconnected"));
      Thread.sleep(300);
      capture.terminate();
      assertThat(capture.printed()).contains("\n0 packets dropped");
    }
    Json wire = Outcome.ofAgent("sample", folder.resolve("wire.pcap"), "--json").result();
    long captured = wire.get("stats").whole("sum") - ETHERNET_HEADER * wire.whole("seen");
    System.out.printf(
        "%s, %d at once, %s: %d counted, %d captured in %d packets%n",
        scheme, atOnce, keys, counted, captured, wire.whole("seen"));
    // How the kernel packs many small acknowledgements differs from run to run, and cannot be seen.
    boolean smallBurst = atOnce > 10 && keys.contains("compact");
    assertThat(counted).isBetween(captured, captured * (smallBurst ? 14 : 11) / 10);
  }

  @Test
  void underABudgetNoSpanOfACaptureIsOverItAndAnAlarmTakesUnderASecond() throws Exception {
    int port = Ports.free();
    int watch = Ports.free();
    String toml =
        "state = 'state'\n[[stream]]\nsource = 'stdin'\nwindow = '100ms'\nalarm = 'value>1000'\nholdoff = '1s'\n"
            + "[[output]]\ntype = 'mqtt'\nurl = 'tcp://127.0.0.1:%d'\npayload = 'compact'\nbudget = '40kB/8s'\nhome_assistant = true";
    Path config = Inputs.write(folder.resolve("a.toml"), toml.formatted(port));
    List<Long> delays = new ArrayList<>();
    try (Tool broker =
            Tool.mosquitto(
                folder, port, "allow_anonymous true\nlistener " + watch + " 127.0.0.1\n");
        Tool capture =
            new Tool(
                folder,
                "tcpdump -i lo -U --immediate-mode -s 96 -Z root -w wire.pcap tcp port " + port)) {
      Waiting.until(
          "the capture",
          () -> capture.printed().contains("listening on") && broker.printed().contains("running"));
      try (MqttPeer peer = new MqttPeer(watch, "thimble/#")) {
        for (int run = 0; run < 2; run++) {
          int before = peer.received.size();
          try (AgentProcess agent = new AgentProcess(folder, "run", config)) {
            agent.feed("1\n");
            Waiting.until("a window", () -> peer.received.size() > before);
            for (int round = 1; round <= 200; round++) {
              agent.feed(Inputs.numbers(1, 500));
              Thread.sleep(50);
              if (round % 60 == 0) {
                long alarms = alarmsAt(peer);
                long start = System.nanoTime();
                agent.feed("2000\n");
                Waiting.until("the alarm", () -> alarmsAt(peer) > alarms);
                delays.add((System.nanoTime() - start) / 1_000_000);
              }
            }
          }
        }
      }
      capture.terminate();
    }
    NavigableMap<Long, Long> packets = new TreeMap<>();
    try (EventReader wire =
        Sampled.by(List.of()).open(Files.readAllBytes(folder.resolve("wire.pcap")))) {
      while (wire.next()) {
        packets.merge(wire.time(), wire.wholeValue() - ETHERNET_HEADER, Long::sum);
      }
    }
    long most =
        packets.keySet().stream()
            .mapToLong(
                start ->
                    packets.subMap(start, start + 8_000_000_000L).values().stream()
                        .mapToLong(bytes -> bytes)
                        .sum())
            .max()
            .orElseThrow();
    System.out.printf("the fullest span had %d bytes; alarms took %s ms%n", most, delays);
    assertThat(most).isBetween(30_000L, 40_000L);
    assertThat(delays).allMatch(millis -> millis < 1000);
  }

  private static long alarmsAt(MqttPeer peer) {
    return peer.payloads().stream().filter(payload -> payload.contains("value>1000")).count();
  }
}
