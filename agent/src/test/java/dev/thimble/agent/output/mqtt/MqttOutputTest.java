package dev.thimble.agent.output.mqtt;

import static dev.thimble.agent.output.Fixtures.ids;
import static dev.thimble.agent.output.Fixtures.windows;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.output.Fixtures;
import dev.thimble.agent.output.Output;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.store.frame.FrameReader;
import dev.thimble.agent.store.snapshot.Snapshots;
import dev.thimble.agent.store.snapshot.SummaryCodec;
import dev.thimble.agent.store.spool.SpoolTest;
import dev.thimble.agent.summary.json.Payload;
import dev.thimble.agent.summary.json.ResultJson;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.summary.report.SeriesName;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.settings.TomlFile;
import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.MqttPeer;
import dev.thimble.agent.testing.MqttWitness;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Ports;
import dev.thimble.agent.testing.Waiting;
import io.moquette.broker.Server;
import io.moquette.broker.config.MemoryConfig;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Against Moquette. Where the broker must be down, the agent goes through a relay's port. */
class MqttOutputTest {
  private static final int BROKER = Ports.free();
  private static final Server MOQUETTE = new Server();
  private static final String PASSWORD = "s3cret pässword";

  @TempDir Path folder;
  private final int relay = Ports.free();

  @BeforeAll
  static void startBroker(@TempDir Path data) throws IOException {
    Properties settings = new Properties();
    // Moquette reports to its makers unless it is told not to.
    settings.setProperty("telemetry_enabled", "false");
    settings.setProperty("host", "127.0.0.1");
    settings.setProperty("port", Integer.toString(BROKER));
    settings.setProperty("websocket_port", "disabled");
    settings.setProperty("persistence_enabled", "false");
    settings.setProperty("data_path", data.toString());
    settings.setProperty("buffer_flush_millis", "immediate");
    MOQUETTE.startServer(
        new MemoryConfig(settings),
        List.of(),
        null,
        (client, user, password) -> PASSWORD.equals(new String(password, StandardCharsets.UTF_8)),
        null);
  }

  @AfterAll
  static void stopBroker() {
    MOQUETTE.stopServer();
  }

  @Test
  void oneReadingArrivesBeforeTheRunEndsAndItsNamesStayText() throws Exception {
    try (MqttPeer all = new MqttPeer(BROKER, "thimble/#");
        AgentProcess agent =
            agent("device = " + Fixtures.ODD_TOML, "name = " + Fixtures.ODD_TOML, url(BROKER))) {
      assertThat(agent.feed("1\n").finish().status()).as(agent.err()).isZero();
      Waiting.until("the window", () -> !all.received.isEmpty());
      String level = "%24a%2Fb%2B%23\"'\\%0A%00%25%7Bstream%7Dé%F0%9F%8C%B1";
      assertThat(all.received.get(0).topic()).isEqualTo("thimble/" + level + "/" + level);
      Json window = Json.parse(all.payloads().get(0));
      assertThat(List.of(window.text("device"), window.text("stream")))
          .containsOnly(Fixtures.ODD_NAME);
      assertThat(window.column("value")).containsExactly(1L);
      assertThat(all.payloads()).singleElement().asString().doesNotContain("\n");
    }
  }

  @Test
  void aPlainConnectionLoadsNoTls() throws Exception {
    Map<String, String> logging = Map.of("JAVA_TOOL_OPTIONS", "-Xlog:class+load:file=classes");
    Path config = config("", "source = 'stdin'", url(BROKER) + "topic = 'plain'\nstatus = false");
    try (AgentProcess agent = new AgentProcess(folder, logging, "run", config)) {
      assertThat(agent.feed("1\n").finish().status()).as(agent.err()).isZero();
    }
    assertThat(Files.readAllLines(folder.resolve("classes")))
        .anyMatch(line -> line.contains("MqttPubAck"))
        .noneMatch(line -> line.contains(" sun.security.ssl."));
  }

  @Test
  void aTopicWithoutPlaceholdersIsUsedAsWrittenAndALongNameIsShortened() {
    SeriesName window = new SeriesName("d".repeat(70_000), "a", null, null);
    assertThat(new Topics(TomlFile.parse("topic = '$my//50% é/'", "")).of(window))
        .isEqualTo("$my//50% é/");
    assertThat(new Topics(TomlFile.parse("", "")).of(window)).matches("thimble/d{120}~\\w+/a");
  }

  @Test
  void columnsAndKeysEachFillOneLevel() {
    Topics usual = new Topics(TomlFile.parse("", ""));
    Topics chosen = new Topics(TomlFile.parse("topic = '{key}/{column}'", ""));
    SeriesName both = new SeriesName("d", "s", "{key}", "a/#\n");
    assertThat(usual.of(both)).isEqualTo("thimble/d/s/%7Bkey%7D/a%2F%23%0A");
    assertThat(chosen.of(both)).isEqualTo("a%2F%23%0A/%7Bkey%7D");
    assertThat(usual.of(new SeriesName("d", "s", null, "k".repeat(1 << 20))))
        .matches("thimble/d/s/k{120}~\\w+");
    assertThat(chosen.of(new SeriesName("d", "s", null, null))).isEqualTo("-/-");
  }

  @Test
  void compactPayloadsJoinToASnapshotAndASummaryHasNoSample() throws Exception {
    try (MqttPeer peer = new MqttPeer(BROKER, "payloads")) {
      for (String payload : List.of("compact", "summary")) {
        try (Output output =
            Fixtures.open(
                "mqtt", url(BROKER) + "topic = 'payloads'\npayload = '" + payload + "'", null)) {
          output.publish(windows(1, 2));
        }
      }
      Waiting.until("all", () -> peer.received.size() == 4);
      ByteArrayOutputStream joined = new ByteArrayOutputStream();
      peer.received.subList(0, 2).forEach(message -> joined.writeBytes(message.bytes()));
      FrameReader frames =
          new FrameReader(
              Snapshots.FORMAT, new ByteArrayInputStream(joined.toByteArray()), "joined");
      for (Report window : windows(1, 2)) {
        assertThat(ResultJson.line(new Report(frames.next(SummaryCodec::read), Questions.USUAL)))
            .isEqualTo(ResultJson.line(window));
      }
      assertThat(peer.payloads().get(2) + "\n")
          .isEqualTo(ResultJson.line(windows(1, 1).get(0), Payload.SUMMARY))
          .doesNotContain("\"sample\"");
    }
  }

  @Test
  void aSpoolOfVersion1GoesOutWholeUnderItsOldTopicBeforeNewWindows() throws Exception {
    String name = "0000000000000001.spool";
    byte[] stored;
    try (InputStream in = SpoolTest.class.getResourceAsStream("v1/" + name)) {
      stored = in.readAllBytes();
    }
    Files.write(Files.createDirectory(folder.resolve("mqtt.spool")).resolve(name), stored);
    try (MqttPeer peer = new MqttPeer(BROKER, "thimble/greenhouse-3/#", "thimble/board/soil");
        Output output = Fixtures.open("mqtt", url(BROKER), folder)) {
      output.publish(windows(1, 1));
      Waiting.until("all", () -> peer.received.size() == 4);
      assertThat(peer.topics().subList(0, 3)).containsOnly("thimble/greenhouse-3/soil%2Fé");
      assertThat(new String(stored, StandardCharsets.UTF_8))
          .containsSubsequence(peer.payloads().subList(0, 3));
    }
  }

  @Test
  void aSpoolThatCannotBeReadCostsNoNewWindow() throws Exception {
    Files.createFile(folder.resolve("mqtt.spool"));
    try (Output output = Fixtures.open("mqtt", url(relay), folder)) {
      output.publish(windows(1, 3));
      try (MqttWitness witness = new MqttWitness(relay, BROKER)) {
        Waiting.until("the spool in memory", () -> output.spooledWindows() == 0);
        assertThat(idsOf(witness)).isEqualTo(ids(1, 3));
      }
    }
  }

  @Test
  void theStatusIsRetainedAndFollowsAStopAndAKill() throws Exception {
    try (MqttPeer status = new MqttPeer(BROKER, "thimble-status/will")) {
      try (AgentProcess agent = agent("device = 'will'", "", url(BROKER))) {
        Waiting.until("online", () -> status.received.size() == 1);
        try (MqttPeer late = new MqttPeer(BROKER, "thimble-status/will")) {
          Waiting.until("the retained status", () -> late.payloads().contains("online"));
        }
        assertThat(agent.isAlive()).isTrue();
      }
      Waiting.until("the will", () -> status.received.size() == 2);
      try (AgentProcess agent = agent("device = 'will'", "", url(BROKER))) {
        Waiting.until("online again", () -> status.received.size() == 3);
        assertThat(agent.terminate().status()).isZero();
      }
      Waiting.until("offline", () -> status.received.size() == 4);
      assertThat(status.payloads()).containsExactly("online", "offline", "online", "offline");
    }
  }

  @Test
  void withTheBrokerDownItSamplesSpoolsWithinItsBoundAndCatchesUpInOrder() throws Exception {
    int metrics = Ports.free();
    String outputs =
        url(relay) + "spool = '16KiB'\n[[output]]\ntype = 'prometheus'\nlisten = " + metrics;
    try (AgentProcess agent = agent("device = 'a'\nstate = 's'", "window = 1", outputs)) {
      agent.feed(Inputs.numbers(1, 500));
      Waiting.until("all windows", () -> mqttMetric(metrics, "windows_total") == 500);
      long dropped = (long) mqttMetric(metrics, "dropped_windows_total");
      assertThat(mqttMetric(metrics, "waiting_windows")).isEqualTo(500 - dropped);
      assertThat(SpoolTest.bytesIn(folder.resolve("s/mqtt.spool")))
          .isBetween(14L << 10, 16L << 10)
          .isEqualTo((long) mqttMetric(metrics, "spool_bytes"));
      try (MqttWitness witness = new MqttWitness(relay, BROKER)) {
        Waiting.until("an empty spool", () -> mqttMetric(metrics, "waiting_windows") == 0);
        assertThat(witness.parsed().stream().map(window -> window.whole("min")))
            .isEqualTo(LongStream.rangeClosed(dropped + 1, 500).boxed().toList());
        assertThat(folder.resolve("s/mqtt.spool")).isEmptyDirectory();
        agent
            .finish()
            .assertRefused(
                1,
                "connection refused",
                "is full",
                "caught up, but dropped " + dropped + " windows");
      }
    }
  }

  @Test
  void aSpoolLeftOnDiskIsNoFailureAndOutlivesAKill() throws Exception {
    try (AgentProcess agent = agent("state = 's'", "window = 1", url(relay))) {
      agent.feed(Inputs.numbers(1, 3)).finish().assertRefused(0, "kept 3 windows in the spool");
    }
    Path spool = folder.resolve("s/mqtt.spool");
    long before = SpoolTest.bytesIn(spool);
    try (AgentProcess agent = agent("state = 's'", "window = 1", url(relay))) {
      agent.feed("4\n");
      Waiting.until("one more window", () -> SpoolTest.bytesIn(spool) > before);
    }
    try (MqttWitness witness = new MqttWitness(relay, BROKER);
        AgentProcess agent = agent("state = 's'", "window = 1", url(relay))) {
      agent.feed("5\n");
      Waiting.until("the last", () -> witness.parsed().stream().anyMatch(w -> w.whole("min") == 5));
      assertThat(witness.parsed().stream().map(window -> window.whole("min")).distinct())
          .containsExactly(1L, 2L, 3L, 4L, 5L);
    }
  }

  @Test
  void withoutAStateFolderWhatTheBrokerNeverGotIsAFailure() {
    Output output = Fixtures.open("mqtt", url(relay), null);
    output.publish(windows(1, 2));
    assertThatThrownBy(output::close).hasMessageContaining("lost 2 windows");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWindowIsDeliveredOnlyOnItsAcknowledgement(boolean onDisk) throws Exception {
    try (MqttWitness witness = new MqttWitness(relay, BROKER);
        Output output = Fixtures.open("mqtt", url(relay), onDisk ? folder : null)) {
      witness.swallowsAcknowledgements = true;
      output.publish(windows(1, 3));
      Waiting.until("the first try", () -> witness.windows.size() == 3);
      assertThat(output.spooledWindows()).isEqualTo(3);
      witness.swallowsAcknowledgements = false;
      witness.hangUp();
      Waiting.until("the second", () -> output.spooledWindows() == 0);
      assertThat(idsOf(witness)).hasSize(6).startsWith("run-0001").endsWith("run-0002", "run-0003");
    }
  }

  @Test
  void whenTheSpoolCannotBeWrittenTheWindowsAreOfferedAgainAndSentOnce() throws Exception {
    try (Output output = Fixtures.open("mqtt", url(relay), folder)) {
      Files.createFile(folder.resolve("mqtt.spool"));
      List<Report> batch = windows(1, 40);
      assertThatThrownBy(() -> output.publish(batch)).hasMessageContaining("cannot write");
      try (MqttWitness witness = new MqttWitness(relay, BROKER)) {
        Waiting.until("a try that works", () -> takes(output, batch));
        assertThat(idsOf(witness)).isEqualTo(ids(1, 40));
      }
    }
  }

  @Test
  void aPeerThatHangsUpAtOnceLeavesNoThreadsBehind() throws Exception {
    try (MqttWitness witness = new MqttWitness(relay, Ports.free());
        Output output = Fixtures.open("mqtt", url(relay) + "client_id = 'leaky'", null)) {
      Waiting.until("four tries", () -> witness.connections.get() >= 4);
      assertThat(output.droppedWindows()).isZero();
    }
    Waiting.until(
        "the end of Paho's threads",
        () -> Thread.getAllStackTraces().keySet().stream().noneMatch(MqttOutputTest::isLeaky));
  }

  @Test
  void thePasswordComesFromAFileOrTheEnvironmentAndIsNeverShown() throws Exception {
    Path file = Inputs.write(folder.resolve("password"), "\uFEFF" + PASSWORD + "\r\n  \r\n");
    String fromFile = url(BROKER) + "user = 'ann'\npassword_file = '" + file + "'";
    Outcome good = check(fromFile);
    assertThat(good.out()).contains("lets the agent in").doesNotContain("s3cret");
    Inputs.write(file, "s3cret but wrong");
    assertThat(check(fromFile).out()).contains("refused the login").doesNotContain("s3cret");
    Inputs.write(file, "s3cret\nand more");
    assertThat(check(fromFile).out()).contains("one short line").doesNotContain("s3cret");
    assertThat(check(url(BROKER) + "user = 'ann'\npassword_env = 's3cret'").out())
        .contains("no variable of that name")
        .doesNotContain("s3cret");

    config("", "source = 'stdin'", url(BROKER) + "user_env = 'WHO'\npassword_env = 'WORD'");
    Map<String, String> environment = Map.of("WHO", "ann", "WORD", "s3cret but wrong");
    try (AgentProcess agent = new AgentProcess(folder, environment, "run", "a.toml")) {
      Waiting.until("the refusal", () -> agent.err().contains("refused the login"));
      agent.feed("1\n").finish().assertRefused(1, "lost 1 window");
      assertThat(agent.err() + agent.out()).doesNotContain("s3cret");
    }
  }

  private static boolean isLeaky(Thread thread) {
    return thread.getName().endsWith(": leaky");
  }

  private static boolean takes(Output output, List<Report> batch) {
    try {
      output.publish(batch);
      return true;
    } catch (InputException e) {
      return false;
    }
  }

  private static double mqttMetric(int port, String name) throws IOException {
    return Fixtures.metric(
        Fixtures.scrape(port), "thimble_output_" + name + "{device=\"a\",output=\"mqtt\"}");
  }

  private static List<String> idsOf(MqttWitness witness) {
    return witness.parsed().stream().map(window -> window.text("id")).toList();
  }

  private static String url(int port) {
    return "url = 'tcp://127.0.0.1:" + port + "'\n";
  }

  private Outcome check(String output) {
    return Outcome.ofAgent("check", config("", "source = 'kernel:load'", output));
  }

  private AgentProcess agent(String top, String stream, String output) throws IOException {
    return new AgentProcess(folder, "run", config(top, "source = 'stdin'\n" + stream, output));
  }

  private Path config(String top, String stream, String output) {
    String toml = "entropy = 'os'\n%s\n[[stream]]\n%s\n[[output]]\ntype = 'mqtt'\n%s\n";
    return Inputs.write(folder.resolve("a.toml"), toml.formatted(top, stream, output));
  }
}
