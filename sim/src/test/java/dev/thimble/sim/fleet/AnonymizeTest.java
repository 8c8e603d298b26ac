package dev.thimble.sim.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.thimble.agent.event.Addresses;
import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.MqttPeer;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Ports;
import dev.thimble.agent.testing.Tool;
import dev.thimble.agent.testing.Traffic;
import dev.thimble.agent.testing.Waiting;
import dev.thimble.core.bits.Words;
import dev.thimble.core.codec.ByteWriter;
import dev.thimble.sim.cli.SimMain;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No true address leaves, as text, as bytes, as a stored number or as a public hash. */
class AnonymizeTest {
  private static final String TALKERS = "--top host:bytes --top flow --count-distinct src";
  private static final Pattern SKETCH = Pattern.compile("sketch\":\"([^\"]*)");

  private final List<String> traces = new ArrayList<>();
  private final List<String> names = new ArrayList<>();
  private Path capture;
  private Path key;

  @TempDir Path folder;

  @BeforeEach
  void makeTraffic() {
    Random random = new Random(21);
    byte[][] hosts = new byte[12][];
    for (int host = 0; host < hosts.length; host++) {
      hosts[host] = new byte[host % 2 == 0 ? 4 : 16];
      random.nextBytes(hosts[host]);
      noteTracesOf(hosts[host]);
    }
    Traffic traffic = new Traffic();
    for (int second = 0; second < 240; second++) {
      traffic.add(
          second, hosts[second % 12], hosts[second % 2 + 2 * random.nextInt(6)], 60 + second);
    }
    capture = Inputs.write(folder.resolve("link.pcap"), traffic.bytes());
    key = Inputs.write(folder.resolve("key"), "a1".repeat(32));
  }

  private void noteTracesOf(byte[] host) {
    ByteBuffer bytes = ByteBuffer.wrap(host);
    int version = host.length == 4 ? 4 : 6;
    long high = version == 4 ? 0 : bytes.getLong();
    long low = version == 4 ? Integer.toUnsignedLong(bytes.getInt()) : bytes.getLong();
    long hash = 0;
    for (long word : new long[] {version, high, low}) {
      hash = Words.mix(hash + 0x9E3779B97F4A7C15L + word);
    }
    names.add(Addresses.format(version, high, low));
    traces.addAll(
        List.of(
            names.get(names.size() - 1),
            text(host),
            text(new ByteWriter().count(low).toArray()),
            text(new ByteWriter().signed(low).toArray()),
            text(new ByteWriter().word(hash).toArray())));
  }

  private static String text(byte[] bytes) {
    return new String(bytes, StandardCharsets.ISO_8859_1);
  }

  private List<String> tracesIn(String content) {
    StringBuilder all = new StringBuilder(content);
    SKETCH
        .matcher(content)
        .results()
        .forEach(found -> all.append(text(Base64.getDecoder().decode(found.group(1)))));
    return traces.stream().filter(trace -> all.indexOf(trace) >= 0).toList();
  }

  private String all(Outcome outcome, Path... files) throws IOException {
    assertThat(outcome.status()).as(outcome.err()).isZero();
    StringBuilder all = new StringBuilder(outcome.out()).append(outcome.err());
    for (Path file : files) {
      all.append(text(Files.readAllBytes(file)));
    }
    return all.toString();
  }

  private Outcome sample(String flags, Object... more) {
    return Outcome.withLog(
        "sample", capture, "--seed", 1, List.of(flags.split(" ")), List.of(more));
  }

  private static Outcome sim(Object... args) {
    return Outcome.of(new SimMain(), args);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        TALKERS + " --window 1m --extremes 3",
        TALKERS + " --per flow --max-keys 20",
        TALKERS + " --per src --alarm value>250",
        TALKERS + " --per dst --sampler weighted --weight length --size 16",
        "--sampler distinct --column flow --count-distinct host"
      })
  void nothingThatSampleOrTheSimulatorWritesHoldsOne(String flags) throws IOException {
    Path snapshot = folder.resolve("link.snap");
    Path page = folder.resolve("page.html");
    assertThat(tracesIn(all(sample(flags, "--json"))))
        .as("the search works")
        .hasSizeGreaterThan(names.size());
    String written =
        all(sample(flags, "--anonymize", key))
            + all(sample(flags, "--anonymize", key, "--json", "--snapshot", snapshot), snapshot)
            + all(sim("merge", snapshot, "--json", "--by", "key"))
            + all(sim("plot", snapshot, "--out", page), page)
            + all(
                sim(
                    "replay",
                    capture,
                    "--trials",
                    1,
                    "--anonymize",
                    key,
                    "--report",
                    page,
                    List.of(flags.split(" "))),
                page);
    assertThat(tracesIn(written)).isEmpty();
  }

  @Test
  void mergeReplacesTrueAddressesAndKeepsKeysApart() throws IOException {
    Path plain = Inputs.write(folder.resolve("plain.jsonl"), sample(TALKERS, "--json").out());
    Json sampled = sample(TALKERS, "--json", "--anonymize", key).result();
    Outcome merged = sim("merge", plain, "--json", "--anonymize", key);
    assertThat(tracesIn(all(merged))).isEmpty();
    assertThat(merged.result().get("top")).isEqualTo(sampled.get("top"));

    Path first =
        Inputs.write(
            folder.resolve("1.jsonl"), sample(TALKERS, "--json", "--anonymize", key).out());
    Path other = Inputs.write(folder.resolve("other"), "b2".repeat(32));
    Path second =
        Inputs.write(
            folder.resolve("2.jsonl"), sample(TALKERS, "--json", "--anonymize", other).out());
    sim("merge", first, second)
        .assertRefused(1, "anonymized under the key " + sampled.text("anonymized"));
    sim("merge", first, plain).assertRefused(1, "its addresses are true");
    sim("merge", first, "--anonymize", other).assertRefused(1, "the key given");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"--size 8", "--sampler weighted --weight length", "--sampler sliding --last 99"})
  void fractionsStillSeeTheTrueAddresses(String flags) {
    String asked =
        flags + " --json --fraction src=" + names.get(0) + "/9 --fraction host=" + names.get(1);
    Outcome anonymous = sample(asked, "--anonymize", key);
    assertThat(anonymous.result().get("fractions"))
        .isEqualTo(sample(asked).result().get("fractions"));
    assertThat(anonymous.result().get("fractions").get("host=" + names.get(1)).real("estimate"))
        .isPositive();
    assertThat(anonymous.err()).contains("published as it was written");
  }

  @ParameterizedTest
  @ValueSource(ints = {1400, 4000})
  void aFittedResultKeepsItsKeyAndMerges(int bytes) throws IOException {
    Path snapshot = folder.resolve("link.snap");
    String written =
        all(
            sample(
                TALKERS + " --window 1m --anonymize " + key,
                "--fit",
                bytes / 2,
                "--snapshot",
                snapshot),
            snapshot);
    Outcome lines = sample(TALKERS + " --window 1m --json --anonymize " + key, "--fit", 2 * bytes);
    assertThat(lines.out().lines())
        .allMatch(line -> line.length() < 2 * bytes && line.contains("anonymized"));
    Json merged = sim("merge", snapshot, "--json").result();
    assertThat(merged.has("anonymized")).isTrue();
    assertThat(12L)
        .isBetween(
            merged.get("distinct").get("src").whole("low"),
            merged.get("distinct").get("src").whole("high"));
    assertThat(tracesIn(written + all(lines))).isEmpty();
  }

  @Test
  void whatWouldSendAPacketIsRefused() {
    sample("--size 1", "--anonymize", key, "--out", folder.resolve("out.pcap"))
        .assertRefused(2, "true addresses");
    sample("--attach highest", "--anonymize", key).assertRefused(2, "true addresses");
    sample("--sampler distinct --hash-seed 1", "--anonymize", key).assertRefused(2, "sketch");
    sample("--size 1", "--anonymize", capture).assertRefused(2, "64 hex digits");
    assertThat(folder.resolve("out.pcap")).doesNotExist();
    for (String output :
        List.of("type = 'file'\npcap = 'a.pcap'", "type = 'sflow'\ncollector = '127.0.0.1'")) {
      String toml =
          "[[stream]]\nsource = 'stdin'\nanonymize = '" + key + "'\n[[output]]\n" + output;
      Outcome.ofAgent("check", Inputs.write(folder.resolve("a.toml"), toml))
          .assertRefused(2, "true addresses");
    }
  }

  @Test
  @Tag("system")
  void norDoesAnyOutputOfTheAgentOrAnyFileButItsPrivateOnes() throws Exception {
    int brokerPort = Ports.free();
    int pagePort = Ports.free();
    StringBuffer sent = new StringBuffer();
    HttpServer influx = HttpServer.create(new InetSocketAddress(Ports.LOOPBACK, 0), 0);
    influx.createContext(
        "/",
        request -> {
          boolean zipped = request.getRequestHeaders().containsKey("Content-Encoding");
          sent.append(
              text(
                  (zipped
                          ? new GZIPInputStream(request.getRequestBody())
                          : request.getRequestBody())
                      .readAllBytes()));
          request.sendResponseHeaders(204, -1);
          request.close();
        });
    influx.start();
    Tool broker = Tool.mosquitto(folder, brokerPort, "allow_anonymous true");
    String toml =
        """
    state = 'state'
    stream = [{ source = 'stdin', name = 'link', window = 60, per = 'src', anonymize = 'key', record = 'events', top = ['host:bytes', 'flow'], count_distinct = ['dst'] }]
    output = [
      { type = 'stdout' },
      { type = 'file', path = 'windows.jsonl' },
      { type = 'mqtt', url = 'tcp://127.0.0.1:%1$d', payload = 'compact', topic = 'a/{key}' },
      { type = 'mqtt', url = 'tcp://127.0.0.1:%1$d', client_id = 'b', payload = 'summary', home_assistant = true },
      { type = 'influx', url = 'http://127.0.0.1:%2$d/write?db=a' },
      { type = 'prometheus', listen = '127.0.0.1:%3$d' }]
    """
            .formatted(brokerPort, influx.getAddress().getPort(), pagePort);
    try {

      try (MqttPeer peer = new MqttPeer(brokerPort, "#");
          AgentProcess agent =
              new AgentProcess(folder, "run", Inputs.write(folder.resolve("a.toml"), toml))) {
        agent.feed(Files.readAllBytes(capture));
        Waiting.until("three windows", () -> !agent.isAlive() || agent.out().lines().count() >= 36);
        assertThat(agent.isAlive()).as(agent.err()).isTrue();
        Waiting.until(
            "their topics",
            () -> peer.topics().stream().filter(topic -> topic.startsWith("a/")).count() >= 36);
        sent.append(
            Tool.run(folder, "curl -s --noproxy 127.0.0.1 127.0.0.1:" + pagePort + "/metrics", ""));
        sent.append(all(agent.terminate()));
        peer.received.forEach(
            message -> sent.append(message.topic()).append(text(message.bytes())));
      }
    } finally {
      broker.close();
      influx.stop(0);
    }
    assertThat(sent)
        .contains(
            "thimble_top,",
            "distinct_dst=",
            "thimble_window_top{",
            "thimble_window_distinct{",
            "homeassistant/");
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file :
          files.filter(Files::isRegularFile).filter(file -> !file.equals(capture)).toList()) {
        boolean open = Files.getPosixFilePermissions(file).contains(PosixFilePermission.GROUP_READ);
        sent.append(file).append(open ? text(Files.readAllBytes(file)) : "");
      }
    }
    assertThat(tracesIn(sent.toString())).isEmpty();
  }

  @Test
  void aWindowThatBeganWithoutTheKeyLeavesUnderIt() throws Exception {
    String toml =
        "state = 'state'\ncheckpoint = '20ms'\n[[stream]]\nname = 'link'\nsource = 'stdin'\nwindow = '1h'\nper = 'src'\ntop = ['dst']\ncount_distinct = ['dst']\n";
    Path config = Inputs.write(folder.resolve("a.toml"), toml);
    Path checkpoint = folder.resolve("state/link.checkpoint");
    try (AgentProcess killed = new AgentProcess(folder, "run", config)) {
      killed.feed(Files.readAllBytes(capture));
      Waiting.until(
          "a checkpoint",
          () ->
              Files.exists(checkpoint)
                  && tracesIn(text(Files.readAllBytes(checkpoint))).containsAll(names));
    }
    try (AgentProcess agent =
        new AgentProcess(folder, "run", Inputs.write(config, toml + "anonymize = 'key'\n"))) {
      Outcome second = agent.feed(new Traffic().bytes()).finish();
      assertThat(second.results().stream().filter(result -> result.whole("seen") > 0)).hasSize(12);
      assertThat(tracesIn(all(second))).isEmpty();
    }
  }
}
