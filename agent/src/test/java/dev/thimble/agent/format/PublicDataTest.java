package dev.thimble.agent.format;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.thimble.agent.format.io.ReadOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Real captures and logs against answers from tshark and Python. */
@EnabledIfSystemProperty(named = "thimble.data", matches = ".+")
class PublicDataTest {
  private final Path top = Path.of(System.getProperty("thimble.data", ""));

  @TestFactory
  Stream<DynamicTest> everyFileGivesItsListedAnswers() throws IOException {
    return rows(top.resolve("answers.tsv")).map(row -> dynamicTest(row[0], () -> check(top, row)));
  }

  @TestFactory
  Stream<DynamicTest> everyLogGivesItsListedAnswers() throws IOException {
    Path logs = top.resolve("logs");
    return rows(logs.resolve("answers.tsv"))
        .map(row -> dynamicTest(row[0] + row[1], () -> check(logs, row)));
  }

  @TestFactory
  Stream<DynamicTest> everyLogGivesItsListedTimes() throws IOException {
    return rows(top.resolve("logs/times.tsv"))
        .map(row -> dynamicTest(row[0], () -> checkTimes(row)));
  }

  private static Stream<String[]> rows(Path table) throws IOException {
    return Files.readAllLines(table).stream().skip(1).map(line -> line.split("\t", -1));
  }

  private static String[] flagsIn(String list) {
    return Pattern.compile("\"([^\"]*)\"")
        .matcher(list)
        .results()
        .map(flag -> flag.group(1))
        .toArray(String[]::new);
  }

  private void checkTimes(String[] row) {
    ReadOptions options =
        Trace.flags(flagsIn(row[1].replace("\"--window\",\"1h\"", ""))).withNeedsTimes(true);
    Trace trace = Trace.of(Traces.open(top.resolve("logs").resolve(row[0]).toString(), options));
    List<String> times =
        trace.times().stream().map(time -> trace.zoned() ? time : time.replace("Z", "")).toList();
    assertEquals(List.of(row[3], row[4]), List.of(times.get(0), times.get(times.size() - 1)));
    assertEquals(
        Long.parseLong(row[2]),
        times.stream().map(time -> time.substring(0, 13)).distinct().count());
  }

  private void check(Path folder, String[] answers) throws IOException {
    String[] flags = flagsIn(answers[1]);
    Path file = folder.resolve(answers[0]);
    Trace trace = Trace.of(Traces.open(file.toString(), Trace.flags(flags)));
    List<Double> sorted = trace.values().stream().sorted().toList();
    int seen = Integer.parseInt(answers[2]);
    assertEquals(seen, sorted.size(), answers[0]);
    if (seen > 0) {
      assertEquals(
          Stream.of(answers).skip(3).limit(3).map(Double::valueOf).toList(),
          List.of(sorted.get(0), sorted.get((seen - 1) / 2), sorted.get(seen - 1)),
          answers[0]);
    }
    if (answers[0].startsWith("sensors/")) {
      assertFalse(trace.times().contains("-"), answers[0] + " has rows with no time");
    }
    byte[] bytes = Files.readAllBytes(file);
    if (!answers[0].contains(".pcap")) {
      LayoutPropertiesTest.assertPinned(bytes, flags);
    }
    assertEquals(trace.events(), Trace.of(Trace.pipe(bytes, 97), Trace.flags(flags)).events());
    assertEquals(trace.events(), Trace.of(Trace.gzip(bytes), flags).events());
    assertEquals(trace.events(), Trace.of(trace.written(), flags).events());
  }
}
