package dev.thimble.agent.format;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.support.InputException;
import dev.thimble.core.testing.Rounds;
import java.io.ByteArrayInputStream;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Damages our own files at random. The outcome must be events or a clear error, and the same in one
 * piece as byte by byte, which also sets the fast path of text against the general one.
 */
@Timeout(value = 600, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class FuzzTest {
  private static final int ROUNDS = Integer.getInteger("thimble.fuzz", Rounds.of(1500));
  private static final long MOST_ALLOCATED = 32 << 20;
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private static final List<String> PIECES =
      List.of(
          ",",
          ";",
          "\t",
          " ",
          "\"",
          "\"\"",
          "\n",
          "\r",
          "\r\n",
          "\0",
          "\0\0\0\0",
          "#",
          "-",
          ".",
          "e",
          "{",
          "}",
          "[",
          "\\",
          ":",
          "/",
          "NA",
          "\uFEFF",
          "é",
          "99999999999999999999",
          "total",
          "=",
          "]",
          "(",
          "'",
          "PM");
  private static final List<ReadOptions> OPTIONS =
      List.of(
          Trace.flags(),
          Trace.flags().withNeedsTimes(true),
          Trace.flags("--column", "2", "--missing", "5"),
          Trace.flags("--weight", "3", "--time-column", "1"),
          Trace.flags("--header", "2", "--decimal", "comma"),
          Trace.flags("--delimiter", "space", "--header", "none", "--time-unit", "s"));

  @Test
  void captures() {
    byte[] pcap = CaptureFile.pcap(4);
    fuzz(List.of(pcap, CaptureFile.pcapng(4), Trace.gzip(pcap)), OPTIONS.subList(0, 1), 4 * ROUNDS);
  }

  @Test
  void shortTexts() {
    fuzz(texts(3), OPTIONS, 4 * ROUNDS);
  }

  @Test
  void longTexts() {
    fuzz(texts(Logs.ROWS), OPTIONS, ROUNDS / 2);
  }

  @Test
  void deviceLogs() {
    List<byte[]> logs = new ArrayList<>();
    DeviceLogsTest.shapes().forEach(shape -> logs.add(shape.log(5).getBytes(UTF_8)));
    for (String text :
        List.of(
            "{\"id\":1,\"rows\":[{\"temp\":1.5},\n{\"temp\":2.5}]}",
            "[1.5, 2.5,\n3]",
            ",table,_time,_value,_field\n" + ",0,2024-03-13T10:00:00Z,1.5,temp\n".repeat(3),
            "\tTemp\tHi\nDate\tOut\tTemp\n" + "3/13/24\t1.5\t2.5\n".repeat(3),
            "Year,Month,Day,Hour,temp\n" + "2024,3,13,10,1.5\n".repeat(3),
            "Date,Time,temp\n" + "2024-03-13,1030,1.5\n".repeat(3))) {
      logs.add(text.getBytes(UTF_8));
    }
    List<ReadOptions> options =
        List.of(
            Trace.flags(),
            Trace.flags().withNeedsTimes(true),
            Trace.flags().joinedMidLine(),
            Trace.flags("--column", "temp"),
            Trace.flags("--pattern", "(?<time>\\S+ )?.*?(?<v>-?[\\d.]+)(?<unit>°C)?"));
    fuzz(logs, options, 4 * ROUNDS);
  }

  private static List<byte[]> texts(int rows) {
    String csv = Logs.HEADER + Logs.rows(0, rows);
    Stream<String> texts =
        Stream.of(
            csv,
            csv.replace(',', ';').replace('.', ',').replace("\n", "\r\n"),
            csv.replace(",", "  ").replace('T', ' '),
            csv.replaceAll(",(-?\\d+\\.\\d+)", ",t=$1°C"),
            csv.replace(',', '\t').replace('\n', '\r'),
            csv.replaceAll("[^,\n]+", "\"$0\""),
            csv.replaceAll("2024-(..)-(..)T", "$2/$1/24,"),
            csv.replaceAll("(?m)^[^,]*,|,\\w*$", ""),
            String.join("\n", Logs.json().lines().limit(rows).toList()));
    return Stream.concat(texts.map(text -> text.getBytes(UTF_8)), Stream.of(csv.getBytes(UTF_16)))
        .toList();
  }

  private static void fuzz(List<byte[]> seeds, List<ReadOptions> choices, int rounds) {
    int read = 0;
    for (int round = 0; round < rounds; round++) {
      SplittableRandom random = new SplittableRandom(round);
      byte[] bytes = damage(seeds.get(round % seeds.size()), random);
      ReadOptions options = choices.get(random.nextInt(choices.size()));
      try {
        Object whole = outcome(() -> Trace.of(new ByteArrayInputStream(bytes), options));
        Object piped = outcome(() -> Trace.of(Trace.pipe(bytes, 1), options));
        if (!(whole instanceof String && piped instanceof String)) {
          assertEquals(whole, piped);
          read++;
        }
        outcome(() -> readLive(bytes, options, whole));
      } catch (RuntimeException | AssertionError e) {
        throw new AssertionError("round " + round, e);
      }
    }
    assertTrue(read > rounds / 5, "too few damaged files were read to show anything");
  }

  // Live text is judged by its first rows, so its layout may differ from the file's.
  private static Trace readLive(byte[] bytes, ReadOptions options, Object asFile) {
    EventReader reader = Traces.openLive(Trace.pipe(bytes, 99), "in", options);
    boolean packets = reader.shape().kind().hasFlow();
    Trace live = Trace.of(reader);
    assertTrue(live.skipped() == 0 || live.firstSkipped().startsWith("in:"), live.firstSkipped());
    if (packets && asFile instanceof List<?> file) {
      assertEquals(file.get(0), live.events());
    }
    return live;
  }

  private static Object outcome(Supplier<Trace> reading) {
    long before = THREADS.getCurrentThreadAllocatedBytes();
    try {
      Trace trace = reading.get();
      assertTrue(trace.values().stream().allMatch(Double::isFinite));
      return List.of(
          trace.events(), trace.skipped(), trace.firstSkipped(), Arrays.hashCode(trace.written()));
    } catch (InputException e) {
      assertTrue(e.getMessage().startsWith("in:"), e.getMessage());
      assertFalse(e.getMessage().chars().anyMatch(Character::isISOControl), e.getMessage());
      return e.getMessage();
    } finally {
      assertTrue(THREADS.getCurrentThreadAllocatedBytes() - before < MOST_ALLOCATED);
    }
  }

  private static byte[] damage(byte[] seed, SplittableRandom random) {
    byte[] bytes = seed;
    for (int left = 1 + random.nextInt(4 + seed.length / 200); left > 0; left--) {
      int at = random.nextInt(bytes.length + 1);
      byte[] piece =
          switch (random.nextInt(4)) {
            case 0 -> new byte[] {(byte) random.nextInt()};
            case 1 -> Arrays.copyOfRange(bytes, at / 2, at / 2 + random.nextInt(40));
            default -> PIECES.get(random.nextInt(PIECES.size())).getBytes(UTF_8);
          };
      int lost = random.nextBoolean() ? piece.length : random.nextInt(3) * random.nextInt(9);
      byte[] rest = Arrays.copyOfRange(bytes, Math.min(at + lost, bytes.length), bytes.length);
      bytes = Trace.join(Arrays.copyOf(bytes, at), piece, rest);
    }
    return random.nextInt(4) == 0 ? Arrays.copyOf(bytes, random.nextInt(bytes.length + 9)) : bytes;
  }
}
