package dev.thimble.agent.format;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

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
  private final Path folder = Path.of(System.getProperty("thimble.data", ""));

  @TestFactory
  Stream<DynamicTest> everyFileGivesItsListedAnswers() throws IOException {
    return Files.readAllLines(folder.resolve("answers.tsv")).stream()
        .skip(1)
        .map(line -> line.split("\t", -1))
        .map(answers -> dynamicTest(answers[0], () -> check(answers)));
  }

  private void check(String[] answers) throws IOException {
    String[] flags =
        Pattern.compile("\"([^\"]*)\"")
            .matcher(answers[1])
            .results()
            .map(flag -> flag.group(1))
            .toArray(String[]::new);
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
    assertEquals(trace.events(), Trace.of(Trace.pipe(bytes, 97), Trace.flags(flags)).events());
    assertEquals(trace.events(), Trace.of(Trace.gzip(bytes), flags).events());
    assertEquals(trace.events(), Trace.of(trace.written(), flags).events());
  }
}
