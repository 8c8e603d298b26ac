package dev.thimble.agent.format;

import static dev.thimble.agent.format.CaptureFile.FRAME;
import static dev.thimble.agent.format.CaptureFile.MACS;
import static dev.thimble.agent.format.CaptureFile.MICROS;
import static dev.thimble.agent.format.CaptureFile.NANOS;
import static dev.thimble.agent.format.CaptureFile.SECOND;
import static dev.thimble.agent.format.CaptureFile.UDP4;
import static dev.thimble.agent.format.CaptureFile.hex;
import static dev.thimble.agent.format.CaptureFile.pcap;
import static dev.thimble.agent.format.CaptureFile.pcapng;
import static dev.thimble.agent.format.Trace.assertHolds;
import static dev.thimble.agent.format.Trace.assertRefused;
import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.format.capture.PacketRecord;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CaptureTest {
  private static final String ADDRESSES6 =
      "20010db8000000000000000000000001 20010db8000000000000000000000002";

  @Test
  void pcapInEitherOrderAndUnitGivesWireLengths() {
    for (ByteOrder order : List.of(LITTLE_ENDIAN, BIG_ENDIAN)) {
      for (int magic : new int[] {MICROS, NANOS}) {
        int quarter = magic == NANOS ? 250_000_000 : 250_000;
        byte[] file =
            new CaptureFile(order).header(magic, 1).record(SECOND, quarter, 70_000, FRAME).bytes();
        Trace trace = Trace.of(file);
        assertEquals(
            List.of(List.of(70_000.0), List.of("2023-11-14T22:13:20.250Z")), trace.events());
        assertArrayEquals(file, trace.written());
      }
    }
  }

  @Test
  void pcapngWithSectionsInterfacesAndEveryPacketBlock() {
    CaptureFile file =
        new CaptureFile(BIG_ENDIAN).section().describe(1, 9, 0).describe(101, 0x8A, SECOND);
    file.enhanced(1, 1536, 100, hex(UDP4)).block(0xBAD, new byte[70_000]);
    file.enhanced(0, SECOND * 1_000_000_000L + 1, 200, FRAME)
        .block(3, file.ints(FRAME.length), FRAME);
    file.order(LITTLE_ENDIAN).section().describe(1).describe(1, 0, 0);
    file.block(2, file.shorts(1, 0), file.ints(0, SECOND, FRAME.length, 300), FRAME);
    Trace trace = Trace.of(file.bytes());
    assertEquals(List.of(100.0, 200.0, 42.0, 300.0), trace.values());
    assertEquals(
        List.of(
            "2023-11-14T22:13:21.500Z",
            "2023-11-14T22:13:20.000000001Z",
            "-",
            "2023-11-14T22:13:20Z"),
        trace.times());
    assertEquals(trace.events(), Trace.of(trace.written()).events());
  }

  @Test
  void aSimplePacketThatWasCutKeepsItsSnapshotLength() {
    CaptureFile file = new CaptureFile(BIG_ENDIAN).section();
    file.block(1, file.shorts(1, 0), file.ints(FRAME.length)).describe(1);
    file.enhanced(1, 0, 60, FRAME).block(3, file.ints(999), FRAME);
    try (EventReader reader = Trace.open(Trace.of(file.bytes()).written(), Trace.flags())) {
      assertTrue(reader.next() && reader.next());
      byte[] record = new byte[reader.recordLength()];
      reader.copyRecord(record, 0);
      assertEquals(FRAME.length, PacketRecord.capturedLength(record, 0));
    }
  }

  @Test
  void filesPipesAndGzipAgree() {
    List<Object> events = Trace.of(pcap(3000)).events();
    for (byte[] file : List.of(pcap(3000), pcapng(3000))) {
      byte[] members =
          Trace.join(
              Trace.gzip(Arrays.copyOf(file, 1001)),
              Trace.gzip(Arrays.copyOfRange(file, 1001, file.length)));
      for (int most : new int[] {1, 13, 70_001}) {
        assertEquals(events, Trace.of(Trace.pipe(file, most), Trace.flags()).events());
        assertEquals(events, Trace.of(Trace.pipe(members, most), Trace.flags()).events());
      }
    }
  }

  @Test
  void aCaptureCutAnywhereInItsLastPacketGivesTheWholeOnes() {
    for (boolean next : new boolean[] {false, true}) {
      byte[] file = next ? pcapng(3) : pcap(3);
      for (int length = (next ? pcapng(2) : pcap(2)).length + 1; length < file.length; length++) {
        Trace trace = Trace.of(Arrays.copyOf(file, length));
        assertEquals(List.of(60.0, 61.0), trace.values());
        assertEquals(1, trace.skipped());
        assertHolds(trace.firstSkipped(), "in: packet 3", "cut off");
      }
      Trace padded = Trace.of(Arrays.copyOf(file, file.length + 4099));
      assertEquals(List.of(60.0, 61.0, 62.0), padded.values());
      assertEquals(1, padded.skipped());
    }
  }

  @Test
  void gzipThatIsCutOffIsUsedButDamageIsRefused() {
    byte[] zipped = Trace.gzip(pcap(3000));
    List<Double> values = Trace.of(Arrays.copyOf(zipped, zipped.length / 2)).values();
    assertTrue(values.size() > 1000);
    assertEquals(Trace.of(pcap(values.size())).values(), values);
    zipped[zipped.length - 6] ^= 1;
    assertRefused(() -> Trace.of(zipped), "checksum");
  }

  @Test
  void joinedCapturesAreReadIfTheyAreOfOneKind() {
    assertEquals(List.of(60.0, 60.0, 61.0), Trace.of(Trace.join(pcap(1), pcap(2))).values());
    byte[] other = new CaptureFile(LITTLE_ENDIAN).header(MICROS, 101).bytes();
    assertRefused(() -> Trace.of(Trace.join(pcap(1), other)), "mergecap");
  }

  @Test
  void packetsHaveFewColumns() {
    for (String column : List.of("length", "SRC", "dst", "flow")) {
      assertEquals(List.of(60.0), Trace.of(pcap(1), "--column", column).values());
    }
    assertRefused(() -> Trace.of(pcap(1), "--column", "ttl"), "length, src, dst, flow");
    try (EventReader reader = Trace.open(pcap(1), Trace.flags("--weight", "length"))) {
      assertTrue(reader.next());
      assertEquals(60, reader.wholeWeight());
    }
  }

  @ParameterizedTest
  @CsvSource({
    "0, 02000000",
    "108, 00000002",
    "1, " + MACS + "0800",
    "1, " + MACS + "88a8 0001 8100 0002 0800",
    "1, " + MACS + "8847 00001140",
    "1, " + MACS + "8864 11000001001e 0021",
    "9, ff030021",
    "9, 0021",
    "9, 21",
    "50, ff030021",
    "51, 11000001001e 0021",
    "104, 0f000800",
    "204, 01 ff030021",
    "239, 02000000 0500 0a00 00000000 2400 0900",
    "239, 02000000 0005 000a 00000000 0024 0009",
    "101, ''",
    "228, ''",
    "113, 0000 0001 0006 0200000000010000 0800",
    "276, 0800 0000 00000002 0001 00 06 0200000000010000",
    "127, 0000080000000000 88010000 " + MACS + "020000000003 0000 0000 aaaa03000000 0800"
  })
  void findsIpBehindEachLink(int linkType, String link) {
    byte[] data = hex(link + UDP4);
    byte[] record = record(linkType, data);
    Flow flow = flow(record);
    assertEquals(List.of(4, 17, 1234, 53), describe(flow));
    assertEquals(List.of(0x0A000001L, 0x0A000002L), List.of(flow.word(2), flow.word(4)));
    int start = PacketRecord.dataStart(record, 1);
    assertArrayEquals(data, Arrays.copyOfRange(record, start, PacketRecord.dataEnd(record, 1)));
    assertEquals(start + hex(link).length, PacketRecord.ipStart(record, 1));
    assertEquals(linkType == 1 ? start : -1, PacketRecord.ethernetStart(record, 1));
    assertEquals(linkType, PacketRecord.linkType(record, 1));
    assertEquals(999, PacketRecord.wireLength(record, 1));
    assertEquals(SECOND * 1_000_000_000L, PacketRecord.time(record, 1));
    for (int length = 0; length < data.length - 4; length++) {
      assertEquals(-1, flow(record(linkType, Arrays.copyOf(data, length))).dstPort());
    }
  }

  @Test
  void portsAreFoundBehindExtensionHeadersButNotInLaterFragments() {
    String hop = "60000000 0010 00 40" + ADDRESSES6 + "0600000000000000 01bb c000";
    assertEquals(List.of(6, 6, 443, 49_152), describe(flow(record(229, hex(hop)))));
    String later = "60000000 0010 2c 40" + ADDRESSES6 + "1100010000000001 01bb c000";
    assertEquals(List.of(6, 17, -1, -1), describe(flow(record(229, hex(later)))));
    String later4 = UDP4.replace("00000000", "00000010");
    assertEquals(List.of(4, 17, -1, -1), describe(flow(record(228, hex(later4)))));
    assertEquals(0x0806, flow(record(1, hex(MACS + "0806 0001"))).etherType());
    assertEquals(0, flow(record(147, FRAME)).ipVersion());
  }

  @Test
  @Tag("system")
  void tcpdumpOpensWhatIsWritten(@TempDir Path folder) throws Exception {
    for (int packets : new int[] {0, 5}) {
      for (byte[] input : List.of(pcap(packets), pcapng(packets))) {
        Path file = Files.write(folder.resolve("out"), Trace.of(input).written());
        Process tcpdump =
            new ProcessBuilder("tcpdump", "-nr", "-").redirectInput(file.toFile()).start();
        String shown = new String(tcpdump.getInputStream().readAllBytes(), UTF_8);
        assertEquals(0, tcpdump.waitFor());
        assertEquals(packets, shown.lines().filter(line -> line.contains("10.0.0.2.53")).count());
      }
    }
  }

  /** The record of one packet, at offset 1. */
  private static byte[] record(int linkType, byte[] data) {
    byte[] file =
        new CaptureFile(BIG_ENDIAN).header(MICROS, linkType).record(SECOND, 0, 999, data).bytes();
    try (EventReader reader = Trace.open(file, Trace.flags())) {
      assertTrue(reader.next());
      byte[] record = new byte[1 + reader.recordLength()];
      reader.copyRecord(record, 1);
      Flow direct = new Flow();
      reader.flow(direct);
      assertEquals(describe(flow(record)), describe(direct));
      return record;
    }
  }

  private static Flow flow(byte[] record) {
    Flow flow = new Flow();
    PacketRecord.flow(record, 1, flow);
    return flow;
  }

  private static List<Integer> describe(Flow flow) {
    return List.of(flow.ipVersion(), flow.protocol(), flow.srcPort(), flow.dstPort());
  }
}
