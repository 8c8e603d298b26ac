package dev.thimble.agent.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.Key;
import dev.thimble.agent.event.Presence;
import dev.thimble.agent.format.io.ByteInput;
import dev.thimble.agent.format.text.TextTraces;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.core.testing.Allocations;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A long table gives the same on any number of threads, and as the general path reads it. */
class ThreadsTest {
  private static final int BYTES = 3_500_000;

  /** Rows of every kind that the fast path must leave alone, at random places among plain ones. */
  private static byte[] table(long seed, String lineEnd) {
    List<String> odd =
        List.of(
            "",
            "# 1,2,3",
            "Total,1,2,x",
            "1,NA,2,a",
            "1,2,NA,a",
            "1,2",
            "1,2,3,a,5",
            "1,2,3,",
            "n,v,w,k",
            "\uFEFF1,2,3,a",
            "1,2,3,\"a" + lineEnd + "9,999,999,b" + lineEnd + "9,999,999,c\"",
            "1,2,3,\"left open",
            "1,2,3,a\0\0\0" + "1,4,5,b",
            "\"1\",\" 2.5 \",3e1,\"a\"\"b\"",
            "1,2,3," + "x".repeat(5000),
            "1,2,3," + "y".repeat(140_000));
    SplittableRandom random = new SplittableRandom(seed);
    StringBuilder text = new StringBuilder("n,v,w,k").append(lineEnd);
    for (int row = 0; text.length() < BYTES; row++) {
      if (row > 300 && random.nextInt(400) == 0) {
        text.append(odd.get(random.nextInt(odd.size() - (random.nextInt(10) == 0 ? 0 : 1))));
      } else {
        text.append(row).append(',').append(random.nextInt(-9999, 9999) / 100.0);
        text.append(',').append(random.nextInt(50)).append(",k").append(random.nextInt(5));
      }
      text.append(lineEnd);
    }
    return text.toString().getBytes(UTF_8);
  }

  private static EventReader open(InputStream in, int threads, String... flags) {
    return TextTraces.open(new ByteInput(in, "in"), Trace.flags(flags), threads);
  }

  private static List<Object> everything(EventReader opened) {
    try (EventReader reader = opened) {
      List<Object> seen = new ArrayList<>();
      Key key = new Key();
      while (reader.next()) {
        byte[] record = new byte[reader.recordLength()];
        reader.key(key.clear());
        double first = reader.select(0) == Presence.PRESENT ? reader.value() : Double.NaN;
        double second = reader.select(1) == Presence.PRESENT ? reader.value() : Double.NaN;
        reader.copyRecord(record, 0);
        seen.add(List.of(key.toString(), first, second, reader.place(), Arrays.hashCode(record)));
      }
      seen.add(reader.skipped() + " " + reader.firstSkipped());
      return seen;
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"\n", "\r\n", "\r"})
  void rowsPlacesAndSkipsDoNotDependOnThreadsOrOnWhereBlocksEnd(String lineEnd) {
    String[] flags = {"--column", "v", "--column", "w", "--per", "k"};
    byte[] table = table(lineEnd.hashCode(), lineEnd);
    // No whole line is ever buffered, so the general path reads them all.
    List<Object> expected = everything(open(Trace.pipe(table, 1), 0, flags));
    assertThat(expected.size()).isGreaterThan(20_000);
    for (int threads : List.of(0, 1, 2, 5)) {
      InputStream in = threads == 2 ? Trace.pipe(table, 3000) : new ByteArrayInputStream(table);
      assertIterableEquals(expected, everything(open(in, threads, flags)), threads + " threads");
    }
  }

  @Test
  void namedReadingsDoNotDependOnThreadsOrOnWhereBlocksEnd() {
    List<String> odd =
        List.of(
            "",
            "# v=1 w=2 k=a",
            "w=2 k=a",
            "v=1 k=a",
            "v=1 w=2",
            "v=nan w=2 k=a",
            "v=1F w=2 k=a",
            "Waking up",
            "\uFEFFv=1 w=2 k=a",
            "v=1 w=2 k=a\0\0v=3 w=4 k=b",
            "v=1,5\tw=2e3\tk=\"a \\\"b\"\r",
            "v=(1) w=1e999 k=",
            "v=1 w=2 k=" + "x".repeat(5000));
    SplittableRandom random = new SplittableRandom(1);
    StringBuilder text = new StringBuilder();
    for (int row = 0; text.length() < BYTES; row++) {
      String usual =
          "v=" + random.nextInt(-9999, 9999) / 100.0 + " w=" + row + " k=k" + random.nextInt(5);
      text.append(
              row > 300 && random.nextInt(200) == 0 ? odd.get(random.nextInt(odd.size())) : usual)
          .append('\n');
    }
    String[] flags = {"--column", "v", "--column", "w", "--per", "k"};
    byte[] log = text.toString().getBytes(UTF_8);
    List<Object> expected = everything(open(Trace.pipe(log, 1), 0, flags));
    assertThat(expected.size()).isGreaterThan(20_000);
    for (int threads : List.of(0, 3)) {
      assertIterableEquals(
          expected, everything(open(new ByteArrayInputStream(log), threads, flags)));
    }
  }

  @Test
  void aFailureComesAfterAllTheRowsBeforeIt() {
    InputStream broken =
        new SequenceInputStream(
            new ByteArrayInputStream("21.5\n".repeat(BYTES / 5).getBytes(UTF_8)),
            new InputStream() {
              @Override
              public int read() throws IOException {
                throw new IOException("worn out");
              }
            });
    try (EventReader reader = open(broken, 3)) {
      for (int row = 0; row < BYTES / 5; row++) {
        assertTrue(reader.next());
      }
      Trace.assertRefused(reader::next, "in", "worn out");
    }
  }

  @Test
  void closingEndsTheThreadsAndNothingIsAllocatedMeanwhile() throws InterruptedException {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    List<Thread> started;
    try (EventReader reader =
        open(new ByteArrayInputStream(Logs.rows(0, 300).repeat(2000).getBytes(UTF_8)), 3)) {
      Runnable round =
          () -> {
            for (int row = 0; row < 10_000; row++) {
              assertTrue(reader.next());
            }
          };
      IntStream.range(0, 10).forEach(unused -> round.run());
      assertEquals(0, Allocations.inSteadyState(round));
      started =
          Thread.getAllStackTraces().keySet().stream()
              .filter(thread -> thread.getName().equals("read-ahead") && !before.contains(thread))
              .toList();
    }
    assertThat(started).hasSize(3);
    for (Thread thread : started) {
      thread.join();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--size 8",
        "--size 8 --column v --column w --extremes 3 --fraction value<7",
        "--size 8 --extremes 0 --bins 0",
        "--size 8 --column w --value-bits 6",
        "--size 8 --sampler reservoir",
        "--size 8 --per k --column v --column w",
        "--size 8 --per w --max-keys 20",
        "--size 2 --per v --column w --max-keys 200"
      })
  void countingManyValuesAtOnceChangesNoResult(String flags, @TempDir Path folder)
      throws IOException {
    Path file = Files.write(folder.resolve("log.csv"), table(1, "\n"));
    List<Object> args = new ArrayList<>(List.of("sample", file, "--json", "--seed", 1));
    args.addAll(List.of(flags.split(" ")));
    String atOnce = Outcome.withLog(args.toArray()).out();
    // A window that is cut by a count looks at every event.
    args.addAll(List.of("--window", 1_000_000));
    assertThat(atOnce).contains("\"seen\"").isEqualTo(Outcome.withLog(args.toArray()).out());
  }
}
