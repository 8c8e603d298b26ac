package dev.thimble.agent.output.sflow;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.output.Fixtures;
import dev.thimble.agent.output.Output;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Ports;
import dev.thimble.agent.testing.Sampled;
import dev.thimble.agent.testing.Tool;
import dev.thimble.agent.testing.Waiting;
import dev.thimble.core.testing.BitStrings;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.opentest4j.TestAbortedException;

class SflowOutputTest {
  private static final String UDP = "04d2003500080000";
  private static final String V4 = "4500001c0000000040110000" + "0a0000010a000002" + UDP;
  private static final String V6 = "6000000000081140" + ("fd" + "00".repeat(15)).repeat(2) + UDP;
  private static final String ETHERNET = "0200000000010200000000020800";
  private static final String BLANK = "00".repeat(12);
  private static final String COOKED = "0000000100060200000000010000";

  private record Sample(
      int sequence,
      int source,
      int rate,
      int pool,
      int drops,
      int protocol,
      int frameLength,
      int stripped,
      String header) {}

  @TempDir Path folder;
  private DatagramSocket collector;
  private int datagrams;

  @BeforeEach
  void listen() throws IOException {
    collector = new DatagramSocket(Ports.free(), Ports.LOOPBACK);
    collector.setSoTimeout(90_000);
  }

  @AfterEach
  void stopListening() {
    collector.close();
  }

  @ParameterizedTest
  @CsvSource({"7, 3, 3", "14, 4, 6", "8, 5, 10", "12, 4, 1", "9, 1, 1"})
  void theRatesAddUpAndEverySubsetGetsTheRestEquallyOften(long seen, int size, int subsets) {
    BitStrings<List<Long>> walk =
        BitStrings.walk(24, bits -> Arrays.stream(Rates.share(seen, size, bits)).boxed().toList());
    assertThat(walk.counts()).hasSize(subsets);
    assertThat(walk.undecided()).isLessThan(1 << 12);
    long exact = (1L << 24) / subsets;
    walk.counts()
        .forEach(
            (rates, count) -> {
              assertThat(rates).allMatch(rate -> rate == seen / size || rate == seen / size + 1);
              assertThat(rates.stream().mapToLong(rate -> rate).sum()).isEqualTo(seen);
              assertThat(count).isBetween(exact - walk.undecided(), exact);
            });
  }

  @Test
  void eachWindowGivesItsSampleAndThePoolReachesThePacketsSeen() throws Exception {
    try (AgentProcess agent = agent(collector.getLocalPort(), "window = 1000\nsize = 30")) {
      assertThat(agent.feed(Inputs.capture(2007)).finish().status()).as(agent.err()).isZero();
    }
    List<Sample> samples = receive(30 + 30 + 7);
    assertThat(samples.subList(0, 60)).extracting(Sample::rate).containsOnly(33, 34);
    int pool = 0;
    for (int i = 0; i < samples.size(); i++) {
      pool += samples.get(i).rate();
      assertThat(samples.get(i).pool()).isEqualTo(pool);
      assertThat(samples.get(i).sequence()).isEqualTo(i + 1);
    }
    assertThat(List.of(samples.get(29).pool(), pool)).containsExactly(1000, 2007);
    assertThat(samples.subList(60, 67))
        .extracting(Sample::frameLength)
        .containsExactly(64, 65, 66, 67, 68, 69, 70);
  }

  @Test
  void windowsWaitForTheCollectorsNameAndAreSentOnce() throws Exception {
    Path hosts = Inputs.write(folder.resolve("hosts"), "");
    Inputs.write(folder.resolve("security"), "networkaddress.cache.negative.ttl=0");
    String toml =
        "[[stream]]\nsource = 'stdin'\nwindow = 50\nsize = 3\n[[output]]\ntype = 'sflow'\ncollector = 'my_host:%d'";
    Inputs.write(folder.resolve("a.toml"), toml.formatted(collector.getLocalPort()));
    // With a file of hosts, the JVM asks no name server.
    String flags = "-Djdk.net.hosts.file=hosts -Djava.security.properties=security";
    try (AgentProcess agent =
        new AgentProcess(folder, Map.of("JAVA_TOOL_OPTIONS", flags), "run", "a.toml")) {
      agent.feed(Inputs.capture(100));
      Waiting.until("the fault", () -> agent.err().contains("no address is known"));
      Inputs.write(hosts, "127.0.0.1 my_host\n");
      assertThat(receive(6)).extracting(Sample::pool).contains(50).endsWith(100);
      assertThat(agent.finish().status()).as(agent.err()).isZero();
    }
  }

  @Test
  void everyPacketGoesAsAnEthernetFrame() throws IOException {
    assertSent(capture(1, ETHERNET + V4, 1), 1504, ETHERNET + V4);
    assertSent(
        capture(1, ETHERNET + V4 + "ab".repeat(900), 1), 1504, ETHERNET + V4 + "ab".repeat(86));
    assertSent(capture(101, V4 + "ab".repeat(900), 1), 1518, BLANK + "0800" + V4 + "ab".repeat(86));
    assertSent(capture(0, "02000000" + V4, 1), 1514, BLANK + "0800" + V4);
    assertSent(capture(113, COOKED + "86dd" + V6, 1), 1502, BLANK + "86dd" + V6);
    assertSent(capture(276, "0800" + "00".repeat(18) + V4, 1), 1498, BLANK + "0800" + V4);
    String wifi = "0000080000000000" + "08" + "00".repeat(23) + "aaaa030000000800";
    assertSent(capture(127, wifi + V4, 1), 1478, BLANK + "0800" + V4);
    assertSent(capture(113, COOKED + "0806" + "00".repeat(28), 1), 1504, BLANK + "ffff");
  }

  @Test
  void aFrameCheckSequenceIsCountedOnceAndNeverSent() throws IOException {
    String frame = ETHERNET + V4 + "00".repeat(18);
    CRC32 crc = new CRC32();
    crc.update(HexFormat.of().parseHex(frame));
    String fcs = "%08x".formatted(Integer.reverseBytes((int) crc.getValue()));
    int declared = 0x2400_0001;
    assertSent(capture(1, frame, 60, 1), 64, frame);
    assertSent(capture(1, frame + fcs, 64, 1), 64, frame);
    assertSent(capture(1, frame + "deadbeef", 64, 1), 68, frame + "deadbeef");
    assertSent(capture(declared, frame + "deadbeef", 64, 1), 64, frame);
    assertSent(capture(declared, frame + "dead", 64, 1), 64, frame);
    assertSent(capture(declared, frame, 1518, 1), 1518, frame);
    for (String length : List.of("04", "20")) {
      String section = "0a0d0d0a0000001c1a2b3c4d00010000ffffffffffffffff0000001c";
      String link = "000000010000001c0001000000000000000d0001" + length + "0000000000001c";
      String packet = "0000000300000050" + "00000040" + frame + "deadbeef" + "00000050";
      assertSent(HexFormat.of().parseHex(section + link + packet), 64, frame);
    }
  }

  @Test
  void keysShareAStreamsPoolAndOnlyOneColumnIsSent() throws IOException {
    Summary one = sample(1, ETHERNET + V4);
    List<Report> results = new ArrayList<>();
    for (String key : List.of("a", "b", "c")) {
      for (String column : List.of("length", "src")) {
        results.add(Fixtures.result(one, "run-" + results.size(), "eth0", column, key));
      }
    }
    try (Output output = open()) {
      output.publish(results);
      output.publish(List.of(Fixtures.report(one, "run-9", "eth1")));
    }
    assertThat(receive(4))
        .extracting(sample -> sample.source() + ":" + sample.pool())
        .containsExactly("1:1", "1:2", "1:3", "2:1");
  }

  @Test
  void theAgentsAddressOutlastsAChangeOfRoute() throws Exception {
    Path hosts = Inputs.write(folder.resolve("hosts"), "127.0.0.1 my_host\n");
    Inputs.write(folder.resolve("security"), "networkaddress.cache.ttl=0");
    String toml =
        "[[stream]]\nsource = 'stdin'\nwindow = 1\n[[output]]\ntype = 'sflow'\ncollector = 'my_host:%d'";
    int port = collector.getLocalPort();
    Inputs.write(folder.resolve("a.toml"), toml.formatted(port));
    String flags = "-Djdk.net.hosts.file=hosts -Djava.security.properties=security";
    DatagramSocket moved;
    try {
      moved = new DatagramSocket(port, InetAddress.getByName("::1"));
    } catch (IOException e) {
      throw new TestAbortedException("loopback has no IPv6", e);
    }
    try (moved;
        AgentProcess agent =
            new AgentProcess(folder, Map.of("JAVA_TOOL_OPTIONS", flags), "run", "a.toml")) {
      agent.feed(Inputs.capture(1));
      receive(1);
      Inputs.write(hosts, "::1 my_host\n");
      collector.close();
      collector = moved;
      collector.setSoTimeout(90_000);
      agent.feed(Inputs.capture(1));
      // This checks the address in each datagram, too.
      assertThat(receive(1)).extracting(Sample::pool).containsExactly(2);
    }
  }

  @Test
  void streamsCountApartAndAHugeRateIsSplit() throws IOException {
    Summary one = sample(1, ETHERNET + V4);
    long seen = 6_000_000;
    Summary huge = one.withTally(Tally.of(seen, 0, 0, 1, 1).plusLosses(0, 9));
    try (Output output = open()) {
      output.publish(List.of(Fixtures.report(huge, "1", "a"), Fixtures.report(one, "2", "b")));
    }
    List<Sample> samples = receive(4);
    assertThat(samples.subList(0, 3).stream().mapToLong(Sample::rate).sum()).isEqualTo(seen);
    assertThat(samples).allMatch(sample -> (long) sample.rate() * sample.frameLength() < 1L << 32);
    assertThat(samples).extracting(Sample::source).containsExactly(1, 1, 1, 2);
    assertThat(samples).extracting(Sample::drops).containsExactly(9, 9, 9, 0);
    assertThat(samples).extracting(Sample::pool).endsWith((int) seen, 1);
  }

  @Test
  void readingsAndUnfairWindowsAreNotSentAndTheBitsAreCounted() throws IOException {
    byte[] capture = Inputs.capture(100);
    Summary unfair = Sampled.by(List.of("--sampler", "vitter", "--size", "7")).of(capture, 1);
    Summary fair = Sampled.by(List.of("--size", "7")).of(capture, 1);
    List<Report> windows = new ArrayList<>(Fixtures.windows(1, 1));
    windows.addAll(List.of(Fixtures.report(unfair, "2", "a"), Fixtures.report(fair, "3", "a")));
    try (Output output = open()) {
      output.publish(windows);
      assertThat(output.droppedWindows()).isEqualTo(1);
      assertThat(output.randomBits()).isPositive();
    }
    assertThat(receive(7)).extracting(Sample::pool).endsWith(100);
  }

  @ParameterizedTest
  @Tag("system")
  @CsvSource({
    "1, " + ETHERNET + ", 4, 1504",
    "113, " + COOKED + "0800, 4, 1502",
    "113, " + COOKED + "86dd, 6, 1502"
  })
  void sfcapdCountsThePacketsAndBytesSeen(int linkType, String link, int version, long frame)
      throws Exception {
    int port = Ports.free();
    Files.createDirectory(folder.resolve("flows"));
    try (Tool sfcapd = new Tool(folder, "sfcapd -b 127.0.0.1 -p " + port + " -w flows")) {
      Waiting.until("its socket", () -> queuedAt(port) == 0);
      try (AgentProcess agent = agent(port, "window = 3001\nsize = 64")) {
        agent.feed(capture(linkType, link + (version == 4 ? V4 : V6), 10_007));
        assertThat(agent.finish().status()).as(agent.err()).isZero();
      }
      Summary huge =
          sample(linkType, link + V4.repeat(version == 4 ? 1 : 0) + V6.repeat(version / 6))
              .withTally(Tally.of(3_000_000, 0, 0, 1, 1));
      try (Output output = Fixtures.open("sflow", "collector = " + port, null)) {
        output.publish(List.of(Fixtures.report(huge, "1", "a")));
      }
      // Once it has taken one more datagram, it is done with all of ours.
      collector.send(new DatagramPacket(new byte[4], 4, Ports.LOOPBACK, port));
      Waiting.until("an empty socket", () -> queuedAt(port) == 0);
      sfcapd.terminate();
    }
    assertThat(Tool.run(folder, "nfdump -N -R flows -n 1 -s proto", ""))
        .contains(
            "total flows: 258,",
            "total packets: 3010007,",
            "total bytes: " + 3_010_007 * frame + ",");
  }

  // The bytes that wait in a UDP socket, or -1 if there is none.
  private static long queuedAt(int port) throws IOException {
    return Files.readAllLines(Path.of("/proc/net/udp")).stream()
        .map(line -> line.trim().split("[ :]+"))
        .filter(fields -> fields[2].equals("%04X".formatted(port)))
        .mapToLong(fields -> Long.parseLong(fields[7], 16))
        .findFirst()
        .orElse(-1);
  }

  private void assertSent(byte[] capture, int frameLength, String header) throws IOException {
    datagrams = 0;
    try (Output output = open()) {
      output.publish(List.of(Fixtures.report(Sampled.by(List.of()).of(capture, 1), "1", "a")));
    }
    assertThat(receive(1)).containsExactly(new Sample(1, 1, 1, 1, 0, 1, frameLength, 4, header));
  }

  private List<Sample> receive(int count) throws IOException {
    List<Sample> samples = new ArrayList<>();
    while (samples.size() < count) {
      DatagramPacket packet = new DatagramPacket(new byte[9000], 9000);
      collector.receive(packet);
      assertThat(packet.getLength()).isLessThanOrEqualTo(1200);
      ByteBuffer in = ByteBuffer.wrap(packet.getData(), 0, packet.getLength());
      int[] head = words(in, 7);
      assertThat(head).startsWith(5, 1, 0x7F000001, 0, ++datagrams);
      for (int i = 0; i < head[6]; i++) {
        int[] w = words(in, 16);
        byte[] header = new byte[(w[15] + 3) / 4 * 4];
        in.get(header);
        assertThat(new int[] {w[0], w[1], w[9], w[10], w[11]})
            .containsExactly(1, 56 + header.length, 1, 1, 16 + header.length);
        String hex = HexFormat.of().formatHex(header, 0, w[15]);
        samples.add(new Sample(w[2], w[3], w[4], w[5], w[6], w[12], w[13], w[14], hex));
      }
      assertThat(in.remaining()).isZero();
    }
    assertThat(samples).hasSize(count);
    return samples;
  }

  private static int[] words(ByteBuffer in, int count) {
    return IntStream.range(0, count).map(unused -> in.getInt()).toArray();
  }

  private static Summary sample(int linkType, String packet) {
    return Sampled.by(List.of()).of(capture(linkType, packet, 1), 1);
  }

  // Copies of a packet, each 1,500 bytes long on the wire.
  private static byte[] capture(int linkType, String packet, int count) {
    return capture(linkType, packet, 1500, count);
  }

  private static byte[] capture(int linkType, String packet, int wireLength, int count) {
    String record = "65000000" + "00000000" + "%08x%08x".formatted(packet.length() / 2, wireLength);
    String start = "a1b2c3d400020004000000000000000000040000%08x".formatted(linkType);
    return HexFormat.of().parseHex(start + (record + packet).repeat(count));
  }

  private Output open() {
    return Fixtures.open("sflow", "collector = " + collector.getLocalPort(), null);
  }

  private AgentProcess agent(int port, String stream) throws IOException {
    String toml =
        "[[stream]]\nsource = 'stdin'\n%s\n[[output]]\ntype = 'sflow'\ncollector = '127.0.0.1:%d'";
    return new AgentProcess(
        folder, "run", Inputs.write(folder.resolve("a.toml"), toml.formatted(stream, port)));
  }
}
