package dev.thimble.agent.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.support.files.MarkedText;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code sample} says of inputs whose answers could mislead. */
class DoubtfulInputsTest {
  private static final String UDP =
      "4500001c 00000000 40110000 0a000001 0a000002 04d20035 00080000";
  private static final String MACS = "020000000001 020000000002";

  @TempDir Path folder;

  /** A pcap with a packet a second, each given in hexadecimal. */
  private Path capture(int linkType, String... packets) throws IOException {
    ByteBuffer out = ByteBuffer.allocate(1024);
    out.putInt(0xA1B2C3D4).putInt(0x0002_0004).putLong(0).putInt(65_535).putInt(linkType);
    int second = 1_700_000_000;
    for (String packet : packets) {
      byte[] data = HexFormat.of().parseHex(packet.replace(" ", ""));
      out.putInt(second++).putInt(0).putInt(data.length).putInt(data.length).put(data);
    }
    return Files.write(folder.resolve("a.pcap"), Arrays.copyOf(out.array(), out.position()));
  }

  private static Outcome sample(Path file, String... flags) {
    List<Object> args = new ArrayList<>(List.of("sample", file, "--json", "--seed", 1));
    args.addAll(List.of(flags));
    return Outcome.withLog(args.toArray());
  }

  private static Path log(String name) {
    return Path.of(System.getProperty("thimble.data", ""), "logs", name);
  }

  @Test
  void aQuestionAboutPacketsThatAreNotDecodedNamesTheirLink() throws IOException {
    Path can = capture(227, UDP, UDP);
    assertThat(sample(can, "--fraction", "port=53").err())
        .containsOnlyOnce("not decoded")
        .contains("SocketCAN");
    assertThat(sample(can, "--top", "src").err()).contains("SocketCAN");
    assertThat(sample(can, "--per", "proto").err()).contains("SocketCAN");
    assertThat(sample(can).err()).doesNotContain("not decoded");
    assertThat(sample(capture(101, UDP), "--fraction", "port=53").err())
        .doesNotContain("not decoded");
  }

  @Test
  void theFirstPacketWithNoAddressIsShownWithItsCause() throws IOException {
    String arp = MACS + "0806" + "00".repeat(28);
    Outcome outcome =
        sample(
            capture(1, MACS + "0800" + UDP, arp, arp), "--sampler", "distinct", "--column", "src");
    assertThat(outcome.result().whole("skipped")).isEqualTo(2);
    assertThat(outcome.err()).containsOnlyOnce("no IP address").contains("a.pcap: packet 2");
  }

  @ParameterizedTest
  @CsvSource({"502a4d18, zstd -dc", "28b52ffd, zstd -dc", "02214c18, lz4 -dc", "04224d18, lz4 -dc"})
  void everyFrameOfZstdAndLz4GetsItsHint(String magic, String hint) throws IOException {
    Path packed = Files.write(folder.resolve("a"), HexFormat.of().parseHex(magic + "04000000"));
    sample(packed).assertRefused(1, hint);
  }

  @Test
  void oneStrayByteChangesNoOtherCharacterOfALogOrAConfiguration() throws IOException {
    // A comment in Latin-1, above text in UTF-8.
    Path log = Files.write(folder.resolve("log.csv"), "# 20 °C\n".getBytes(ISO_8859_1));
    Files.writeString(log, "Küche,Ort\n1.5,Süd\n", StandardOpenOption.APPEND);
    assertThat(sample(log, "--column", "Küche", "--per", "Ort").result().text("key"))
        .isEqualTo("Süd");
    assertThat(MarkedText.decode(Files.readAllBytes(log))).startsWith("# 20 °C\nKüche");
    Path config = Files.write(folder.resolve("a.toml"), "# 20 °C\n".getBytes(ISO_8859_1));
    Files.writeString(
        config,
        "[[stream]]\nname = \"Küche\"\nsource = \"file:" + log + "\"\nentropy = \"os\"\n",
        StandardOpenOption.APPEND);
    assertThat(Outcome.withLog("check", config).out()).contains("Küche");
  }

  @Test
  @EnabledIfSystemProperty(named = "thimble.data", matches = ".+")
  void publicCapturesAndLogsGetTheirAnswersAndWarnings() {
    Json dns = sample(log("nflog-dns.pcap"), "--fraction", "port=53").result();
    assertThat(dns.get("fractions").get("port=53").real("low")).isEqualTo(1);
    Outcome setBack = sample(log("clock-set-back.pcap"), "--window", "10s");
    assertThat(setBack.result().whole("seen")).isEqualTo(63);
    assertThat(setBack.result().whole("late")).isEqualTo(60);
    assertThat(setBack.err()).containsOnlyOnce("count as late");
    assertThat(sample(log("cut-last.csv")).err()).contains("may be cut off");
    assertThat(sample(log("no-times.csv"), "--window", "1h").err()).contains("no times");
  }
}
