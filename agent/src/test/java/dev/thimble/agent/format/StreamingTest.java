package dev.thimble.agent.format;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.Flow;
import dev.thimble.core.testing.Allocations;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Readers allocate nothing per record, and never wait for more than the record at hand. */
class StreamingTest {
  private static final int EVENTS_A_ROUND = 4000;

  static Stream<Named<byte[]>> traces() {
    String gaps = Logs.rows(0, 9) + "2024-01-01,NA,1\n# note\n" + Logs.HEADER;
    String csv = Logs.HEADER + Logs.rows(0, Logs.ROWS).repeat(60);
    return Stream.of(
        Named.of("pcap", CaptureFile.pcap(24_000)),
        Named.of("pcapng", CaptureFile.pcapng(24_000)),
        Named.of("gzip", Trace.gzip(CaptureFile.pcap(24_000))),
        Named.of("UTF-16", csv.getBytes(UTF_16)),
        text("CSV", csv),
        text("gaps", Logs.HEADER + gaps.repeat(2700)),
        text("spaces", csv.replace(",", "  ")),
        text("quoted commas", csv.replaceAll("[^,\n]+", "\"$0\"").replace('.', ',')),
        text(
            "dates in doubt",
            "d,v\n" + "01/02/2024 10:00,1.5\n03/02/2024 10:00,2\n".repeat(12_000)),
        text("long numbers", Logs.lines(i -> Math.exp(i / 7.0 - 20) + "").repeat(60)),
        text(
            "named readings",
            DeviceLogsTest.NAMED.get(8).log(Logs.ROWS).concat("Hum: 4 %\nchatter\n").repeat(60)),
        text("line protocol", DeviceLogsTest.OTHERS.get(0).log(Logs.ROWS).repeat(60)),
        text("JSON after a topic", DeviceLogsTest.OTHERS.get(3).log(Logs.ROWS).repeat(60)),
        text("indented JSON", DeviceLogsTest.OTHERS.get(4).log(Logs.ROWS).repeat(60)),
        text("parts of a date", "year,month,day,hour,v\n" + "2024,3,13,10,1.5\n".repeat(24_000)),
        text("JSON", Logs.json().repeat(60)));
  }

  private static Named<byte[]> text(String name, String text) {
    return Named.of(name, text.getBytes(UTF_8));
  }

  @ParameterizedTest
  @MethodSource("traces")
  void nothingIsAllocatedPerRecord(byte[] trace) {
    Flow flow = new Flow();
    byte[] record = new byte[256];
    try (EventReader reader = Trace.open(trace, Trace.flags())) {
      Runnable round =
          () -> {
            for (int i = 0; i < EVENTS_A_ROUND; i++) {
              assertTrue(reader.next() && Double.isFinite(reader.value() + reader.weight()));
              reader.isWhole();
              reader.time();
              reader.flow(flow);
              reader.copyRecord(record, 0);
            }
          };
      assertEquals(0, Allocations.inSteadyState(round));
    }
  }

  @Test
  void aLiveRowIsHandedOverAsSoonAsItIsWhole() {
    for (List<String> parts :
        List.of(
            List.of("7\n", "8\n", "9\n"),
            List.of("7\r", "8\r", "9\r"),
            List.of("7\r\n", "8\r\n", "9\r\n"),
            List.of("Logger 3\ntime,temp\n2024-01-01T00:00,7\n", "x,NA\n2024-01-01T00:01,8\n"),
            List.of("a;b\n\"x\";7,0\n", "\"y\";\"8\"\n"),
            List.of("{\"v\":7}\n", "{\"v\":8}\n"),
            List.of("{\"v\":0.7e1}\n", "{\"v\":8}\n"))) {
      assertHandedOver(7, parts.stream().map(part -> part.getBytes(UTF_8)).toList());
    }
  }

  @Test
  void aLivePacketIsHandedOverAsSoonAsItIsWhole() {
    byte[] pcap = CaptureFile.pcap(2);
    int first = CaptureFile.pcap(1).length;
    assertHandedOver(
        60, List.of(Arrays.copyOf(pcap, first), Arrays.copyOfRange(pcap, first, pcap.length)));
    assertHandedOver(60, List.of(Trace.gzip(CaptureFile.pcap(1))));
    assertHandedOver(60, List.of(CaptureFile.pcapng(1)));
  }

  /**
   * Each part ends with the next event. A read past it would wait on a real pipe, and fails here.
   */
  private static void assertHandedOver(int firstValue, List<byte[]> parts) {
    Feed feed = new Feed();
    feed.arrived = new ByteArrayInputStream(parts.get(0));
    try (EventReader reader = Traces.openLive(feed, "in", Trace.flags())) {
      for (int i = 0; i < parts.size(); i++) {
        if (i > 0) {
          feed.arrived = new ByteArrayInputStream(parts.get(i));
        }
        assertTrue(reader.next());
        assertEquals(firstValue + i, reader.value());
      }
    }
  }

  private static final class Feed extends InputStream {
    ByteArrayInputStream arrived = new ByteArrayInputStream(new byte[0]);

    @Override
    public int read() {
      assertTrue(arrived.available() > 0, "the reader waits for bytes that it does not need");
      return arrived.read();
    }

    @Override
    public int read(byte[] into, int offset, int length) {
      into[offset] = (byte) read();
      return 1 + Math.max(0, arrived.read(into, offset + 1, length - 1));
    }
  }
}
