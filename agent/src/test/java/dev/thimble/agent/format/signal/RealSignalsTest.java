package dev.thimble.agent.format.signal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that other programs wrote, and files that they must read. */
class RealSignalsTest {
  @TempDir Path folder;

  @TestFactory
  @EnabledIfSystemProperty(named = "thimble.data", matches = ".+")
  Stream<DynamicTest> everyRecordingGivesItsListedAnswers() throws IOException {
    Path signals = Path.of(System.getProperty("thimble.data"), "signals");
    return Files.readAllLines(signals.resolve("answers.tsv")).stream()
        .skip(1)
        .map(line -> line.split("\t", -1))
        .map(row -> dynamicTest(row[0], () -> check(signals.resolve(row[0]), row)));
  }

  private static void check(Path file, String[] row) {
    List<String> flags = List.of(row[1].replaceAll("[\\[\\]\",]", "").split(" "));
    Json result = Outcome.ofAgent("sample", file, flags, "--size", 5000, "--json").result();
    assertThat(result.whole("seen")).isEqualTo(Long.parseLong(row[2]));
    double[] found = {result.real("min"), result.get("quantiles").real("0.5"), result.real("max")};
    for (int i = 0; i < found.length; i++) {
      double expected = Double.parseDouble(row[3 + i]);
      assertThat(found[i]).isCloseTo(expected, within(1e-12 * Math.abs(expected)));
    }
  }

  @Tag("system")
  @ParameterizedTest
  @ValueSource(
      strings = {
        "-b 8",
        "-b 16 -B",
        "-b 24 -c 3",
        "-b 24 -c 3 -B",
        "-b 32",
        "-e float -b 32",
        "-e float -b 64"
      })
  void whatSoxWritesIsReadAndWhatIsSavedSoxReads(String encoding) throws Exception {
    Tool.run(folder, "sox -D -n -r 8001 " + encoding + " in.wav synth 1 sine 440 gain -6.0206", "");
    Path out = folder.resolve("out.wav");
    Outcome outcome =
        Outcome.withLog(
            "sample", folder.resolve("in.wav"), "--block", 2667, "--out", out, "--json");
    assertThat(outcome.result().real("max")).isCloseTo(0.5 * Math.sqrt(0.5), within(1e-3));
    assertThat(outcome.err()).isEmpty();
    assertThat(Tool.run(folder, "sox out.wav out.f64", "")).isEmpty();
    Tool.run(folder, "sox in.wav -L in.f64", "");
    assertThat(folder.resolve("out.f64")).hasSameBinaryContentAs(folder.resolve("in.f64"));
  }
}
