package dev.thimble.agent.format;

import static dev.thimble.agent.format.Trace.assertRefused;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.thimble.agent.event.EventReader;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Input up to each limit is read and input past it is refused, all in a JVM with a 32 MB heap. */
class LimitsTest {
  private static final int MIB = 1 << 20;

  @Test
  void theLimitsOfCapturesHoldInASmallHeap() throws Exception {
    runInASmallHeap("captures");
  }

  @Test
  @Tag("heavy")
  void theLimitsOfTextHoldInASmallHeap() throws Exception {
    runInASmallHeap("text");
  }

  private void runInASmallHeap(String part) throws Exception {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    String classes = System.getProperty("java.class.path");
    Process child =
        new ProcessBuilder(
                java, "-Xmx32m", "-XX:+UseSerialGC", "-cp", classes, getClass().getName(), part)
            .redirectErrorStream(true)
            .start();
    String output = new String(child.getInputStream().readAllBytes(), UTF_8);
    assertEquals(0, child.waitFor(), output);
  }

  public static void main(String[] args) {
    if (args[0].equals("captures")) {
      captures();
    } else {
      lines();
      columns();
      deviceLogs();
    }
  }

  private static void deviceLogs() {
    assertEquals(3, count("", "a=1 ".repeat(MIB / 4 - 1) + "\n", 3));
    assertEquals(3, count("", "x".repeat(MIB - 9) + " Temp: 1\n", 3));
    assertEquals(3, count("", "x".repeat(MIB - 9) + "T1\n", 3, "--pattern", "T(?<v>\\d)"));
    assertEquals(4_000_000, count("[", "{\"v\":1.5},", 4_000_000));
    assertEquals(4_000_000, count("{\"rows\":[", "{\"v\":1.5},", 4_000_000));
    assertRefused(() -> count("{\n\"a\":\n", "[\n", Long.MAX_VALUE), "in:1", "1 MiB");
  }

  private static void lines() {
    assertEquals(3, count("v,note\n", "1," + "x".repeat(MIB - 2) + "\n", 3));
    assertRefused(() -> count("v,note\n", "1," + "x".repeat(MIB - 1) + "\n", 1), "in:2", "1 MiB");
    assertRefused(() -> count("", "1", Long.MAX_VALUE), "in:1", "1 MiB");
    assertRefused(() -> count(Logs.CLEAN + "\"", "1", Long.MAX_VALUE), "in:402", "1 MiB");
    assertRefused(() -> count("{\"a\":", "[", Long.MAX_VALUE), "in:1", "1 MiB");
    assertEquals(4_000_000, count("v\n", "123456.25\n", 4_000_000));
    assertEquals(1, count("7\n", "\0".repeat(1024), 40_000));
  }

  private static void columns() {
    String names =
        IntStream.range(0, 16_384).mapToObj(i -> "c" + i).collect(Collectors.joining(","));
    assertEquals(20, count(names + "\n", "1.5,".repeat(16_383) + "2\n", 20));
    assertEquals(300, count(names + "\n", "1.5,2\n", 300));
    assertRefused(() -> count("", "1.5,".repeat(16_384) + "2\n", 9), "16384");
    assertRefused(() -> count("", "1,2;3|4\t5 ".repeat(17_000) + "\n", 9), "16384");
    assertEquals(
        9,
        count("", "1.5;a,b|c\td e;".repeat(4000) + "\n", 9, "--column", "1", "--delimiter", ";"));
    String keys =
        IntStream.range(0, 80_000)
            .mapToObj(i -> "\"" + i + "\":1")
            .collect(Collectors.joining(","));
    assertEquals(3, count("", "{" + keys + "}\n", 3));
    assertEquals(3, count("", "{" + "\"a\":1,".repeat(170_000) + "\"b\":1}\n", 3));
  }

  private static void captures() {
    CaptureFile large = new CaptureFile(LITTLE_ENDIAN).header(CaptureFile.MICROS, 1);
    large.add(large.ints(0, 0, 4 * MIB, 4 * MIB));
    assertEquals(1, count(large.bytes(), new byte[1024], 4096));
    for (int length : List.of(4 * MIB + 4, 0x7FFF_FFFC, -4)) {
      CaptureFile pcap = new CaptureFile(LITTLE_ENDIAN).header(CaptureFile.MICROS, 1);
      assertRefused(
          () -> Trace.of(pcap.add(pcap.ints(0, 0, length, length)).bytes()), "packet 1", "4 MiB");
      CaptureFile next = new CaptureFile(LITTLE_ENDIAN).section().describe(1);
      assertRefused(() -> Trace.of(next.add(next.ints(6, length, 0)).bytes()), "block", "4 MiB");
    }
    CaptureFile other = new CaptureFile(LITTLE_ENDIAN).section();
    assertRefused(() -> Trace.of(other.add(other.ints(0xBAD, 17 * MIB, 0)).bytes()), "16 MiB");
    byte[] section = new CaptureFile(LITTLE_ENDIAN).section().bytes();
    byte[] described = new CaptureFile(LITTLE_ENDIAN).describe(1).bytes();
    assertRefused(() -> count(section, described, Long.MAX_VALUE), "4096");
  }

  private static long count(String head, String body, long times, String... flags) {
    return count(head.getBytes(UTF_8), body.getBytes(UTF_8), times, flags);
  }

  private static long count(byte[] head, byte[] body, long times, String... flags) {
    InputStream repeated =
        new ByteArrayInputStream(body) {
          private long round = 1;

          @Override
          public synchronized int read(byte[] into, int offset, int length) {
            if (available() == 0 && round++ < times) {
              reset();
            }
            return super.read(into, offset, length);
          }
        };
    InputStream in = new SequenceInputStream(new ByteArrayInputStream(head), repeated);
    try (EventReader reader = Traces.open(in, "in", Trace.flags(flags))) {
      long events = 0;
      while (reader.next()) {
        events++;
      }
      return events;
    }
  }
}
