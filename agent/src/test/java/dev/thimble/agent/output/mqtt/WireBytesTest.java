package dev.thimble.agent.output.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.output.Fixtures;
import dev.thimble.agent.output.Output;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Ports;
import dev.thimble.agent.testing.Tool;
import dev.thimble.agent.testing.Waiting;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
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
    assertThat(counted).isBetween(captured, captured * 11 / 10);
  }
}
