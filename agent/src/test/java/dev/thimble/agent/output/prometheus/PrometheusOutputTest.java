package dev.thimble.agent.output.prometheus;

import static dev.thimble.agent.output.Fixtures.ask;
import static dev.thimble.agent.output.Fixtures.metric;
import static dev.thimble.agent.output.Fixtures.scrape;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.output.Fixtures;
import dev.thimble.agent.output.Output;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Ports;
import dev.thimble.agent.testing.Sampled;
import dev.thimble.agent.testing.Tool;
import dev.thimble.agent.testing.Waiting;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class PrometheusOutputTest {
  private static final String GET = "GET /metrics HTTP/1.1\r\n\r\n";
  private static final String STREAMS =
      """
      [[stream]]
      name = %s
      source = 'stdin'
      window = 100
      size = 10
      fraction = 'value>100'
      """
          .formatted(Fixtures.ODD_TOML);

  @TempDir Path folder;
  private final int port = Ports.free();
  private final List<Socket> clients = new ArrayList<>();

  @AfterEach
  void closeClients() throws IOException {
    for (Socket client : clients) {
      client.close();
    }
  }

  @Test
  void thePageAgreesWithThePublishedWindows() throws Exception {
    try (AgentProcess agent = agent(STREAMS + "[[output]]\ntype = 'stdout'\n")) {
      agent.feed(Inputs.numbers(1, 200) + "oops\n" + Inputs.numbers(1, 7));
      Waiting.until("two windows", () -> metric(scrape(port), "thimble_value_count") == 200);
      Waiting.until("the open one", () -> metric(scrape(port), "thimble_seen_total") == 207);
      String page = scrape(port);
      List<Json> windows = agent.finish().results();
      Json last = windows.get(1);
      String labels = "{device=\"a\",stream=\"$a/b+#\\\"'\\\\\\n\0%{stream}é\uD83C\uDF31\"";
      for (String rank : List.of("0.5", "0.9", "0.99")) {
        assertThat(metric(page, "thimble_value" + labels + ",quantile=\"" + rank + "\"}"))
            .isEqualTo(last.get("stats").get("quantiles").get(rank).real("estimate"));
      }
      for (String key : List.of("seen", "size", "min", "max", "rank_error")) {
        assertThat(metric(page, "thimble_window_" + key)).isEqualTo(last.real(key));
      }
      assertThat(8 * metric(page, "thimble_random_bytes_total"))
          .isEqualTo(windows.get(0).real("random_bits") + last.real("random_bits"));
      assertThat(8 * metric(page, "thimble_state_bytes")).isEqualTo(last.real("state_bits"));
      assertThat(page)
          .contains("# TYPE thimble_value summary\n")
          .contains("thimble_skipped_total" + labels + "} 1\n")
          .contains("thimble_dropped_total" + labels + "} 0\n")
          .contains("thimble_window_fraction" + labels + ",match=\"value>100\"} 1\n")
          .contains("thimble_entropy_info" + labels + ",source=\"os\"} 1\n")
          .contains("thimble_value_sum" + labels + "} 20100\n")
          .contains("thimble_window_mean" + labels + "} 150.5\n");
    }
  }

  @Test
  @Tag("system")
  void promtoolFindsNoFault() throws Exception {
    Inputs.write(folder.resolve("idle"), "1\n2\n");
    String idle = "[[stream]]\nname = \"idle\\r\\t\"\nsource = 'file:idle'\nwindow = '10ms'\n";
    try (AgentProcess agent = agent(STREAMS + idle)) {
      agent.feed(Inputs.numbers(1, 100));
      Waiting.until("a full window", () -> scrape(port).contains("thimble_window_fraction"));
      Waiting.until("an empty one", () -> scrape(port).contains("quantile=\"0.5\"} NaN\n"));
      assertThat(Tool.run(folder, "promtool check metrics", scrape(port))).isEmpty();
    }
  }

  @Test
  void columnsAndKeysAreLabelsAndADeadSourceKeepsOnlyItsTotals() throws IOException {
    Fixtures.Sources sources = new Fixtures.Sources();
    Summary three = Sampled.by(List.of()).of("1\n2\n6\n", 1);
    try (Output output = Fixtures.open("prometheus", "listen = " + port, null, sources)) {
      for (String key : List.of("\"}\n", Label.NULL_KEY, "\"}\n")) {
        output.publish(List.of(Fixtures.result(three, "run-1", "counted", "t", key)));
      }
      String labels = "{device=\"board\",stream=\"counted\",column=\"t\",key=\"\\\"}\\n\"";
      assertThat(scrape(port))
          .contains(
              "thimble_value" + labels + ",quantile=\"0.5\"} 2\n",
              "thimble_window_max" + labels + "} 6\n",
              "key=\"(other)\"} 9\n");
      sources.up = false;
      assertThat(scrape(port))
          .contains(
              "thimble_value" + labels + ",quantile=\"0.5\"} NaN\n",
              "thimble_value_sum" + labels + "} 18\n",
              "thimble_value_count" + labels + "} 6\n")
          .doesNotContain("thimble_window_max", "thimble_window_mean");
    }
  }

  @Test
  void aCrowdOfIdleAndSlowClientsStallsNeitherScrapesNorSampling() throws Exception {
    try (AgentProcess agent = agent(STREAMS)) {
      Waiting.until("the server", () -> Ports.isListening(port));
      for (int i = 0; i < 2 * PageServer.MAX_CLIENTS; i++) {
        connect(List.of("", "GET /met", GET).get(i % 3));
      }
      Socket slow = connect("GET /metrics?a=b HTTP/1.1\r\nHo");
      agent.feed(Inputs.numbers(1, 1000));
      Waiting.until("all windows", () -> metric(scrape(port), "thimble_value_count") == 1000);
      assertThat(clients.get(0).getInputStream().read()).as("the oldest gave way").isEqualTo(-1);
      // It is still there, so the scrapes did not wait for it to be given up.
      slow.getOutputStream().write("st: a\r\n\r\n".getBytes(StandardCharsets.UTF_8));
      assertThat(slow.getInputStream().readAllBytes()).asString().startsWith("HTTP/1.1 200 OK");
      assertThat(agent.finish().status()).isZero();
    }
  }

  @Test
  void clientsThatNeverReadDoNotEachHoldAPage() throws Exception {
    // More than the kernel takes for a socket.
    byte[] page = new byte[24 << 20];
    PageServer server =
        new PageServer("test", new InetSocketAddress(Ports.LOOPBACK, port), () -> page);
    server.start();
    try {
      for (int i = 0; i < 3; i++) {
        assertThat(connect(GET).getInputStream().read()).isEqualTo('H');
      }
      assertThat(ask(port, GET).length()).isGreaterThan(page.length);
      for (Socket client : clients.subList(0, 2)) {
        assertThat(client.getInputStream().readAllBytes().length).isLessThan(page.length);
      }
    } finally {
      server.close();
    }
  }

  @Test
  void otherRequestsAreRefusedInHttp() throws IOException {
    try (Output output = Fixtures.open("prometheus", "listen = " + port, null)) {
      output.publish(Fixtures.windows(1, 1));
      assertThat(ask(port, "GET /other HTTP/1.0\n\n")).startsWith("HTTP/1.1 404");
      assertThat(ask(port, "POST /metrics HTTP/1.1\r\n\r\nbody")).startsWith("HTTP/1.1 405");
      assertThat(ask(port, "hello\r\n\r\n")).startsWith("HTTP/1.1 400");
      assertThat(ask(port, "HEAD /metrics HTTP/1.1\r\nA: " + "b".repeat(9000) + "\r\n\r\n"))
          .startsWith("HTTP/1.1 200")
          .endsWith("\r\n\r\n");
    }
    assertThat(Ports.isListening(port)).isFalse();
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aPortAloneIsNotTakenOnOtherAddresses() throws IOException {
    try (Output output = Fixtures.open("prometheus", "listen = ':" + port + "'", null);
        ServerSocket beside = new ServerSocket(port, 1, InetAddress.getByName("127.0.0.2"))) {
      output.publish(List.of());
      assertThat(beside.isBound() && Ports.isListening(port)).isTrue();
    }
  }

  @Test
  void checkTellsARunningAgentFromAnotherProgram() throws IOException {
    Path config = config("[[stream]]\nsource = 'kernel:load'\n");
    assertThat(Outcome.ofAgent("check", config).out()).contains("can serve http://127.0.0.1:");
    try (Output output = Fixtures.open("prometheus", "listen = " + port, null)) {
      output.publish(List.of());
      assertThat(Outcome.ofAgent("check", config).out()).contains("a running thimble-agent");
    }
    try (ServerSocket other = new ServerSocket(port, 1, Ports.LOOPBACK)) {
      assertThat(Outcome.ofAgent("check", config).out()).contains("cannot listen");
      assertThatThrownBy(() -> Fixtures.open("prometheus", "listen = " + port, null))
          .hasMessageContaining(other.getLocalPort() + ": cannot listen");
    }
  }

  private Socket connect(String start) throws IOException {
    Socket client = new Socket();
    clients.add(client);
    client.setReceiveBufferSize(64 << 10);
    client.setSoTimeout(90_000);
    client.connect(new InetSocketAddress(Ports.LOOPBACK, port));
    client.getOutputStream().write(start.getBytes(StandardCharsets.UTF_8));
    return client;
  }

  private AgentProcess agent(String tables) throws IOException {
    return new AgentProcess(folder, "run", config(tables));
  }

  private Path config(String tables) {
    String toml = "device = 'a'\nentropy = 'os'\n%s[[output]]\ntype = 'prometheus'\nlisten = %d";
    return Inputs.write(folder.resolve("a.toml"), toml.formatted(tables, port));
  }
}
