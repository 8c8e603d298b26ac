package dev.thimble.sim.replay;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.testing.Json;
import dev.thimble.core.stream.SamplerKind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every sampler on real captures and logs, whose medians come from tshark and Python. */
@EnabledIfSystemProperty(named = "thimble.data", matches = ".+")
class PublicCoverageTest {
  private static final Path FOLDER = Path.of(System.getProperty("thimble.data", ""));
  // Under 1,000 checks, so a sound catalog fails with chance below 0.001.
  private static final double FALSE_ALARM = 1e-6;

  static Stream<String> answers() throws IOException {
    return Files.readAllLines(FOLDER.resolve("answers.tsv")).stream().skip(1);
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("answers")
  void coverageIsNotBelowTheConfidence(String row) {
    String[] answers = row.split("\t", -1);
    long seen = Long.parseLong(answers[2]);
    List<Object> flags = new ArrayList<>(List.of(FOLDER.resolve(answers[0]), "--sampler", "all"));
    Pattern.compile("\"([^\"]*)\"")
        .matcher(answers[1])
        .results()
        .forEach(m -> flags.add(m.group(1)));
    flags.addAll(List.of("--size", Math.max(1, Math.min(64, seen / 2)), "--trials", 300));
    flags.addAll(List.of("--last", 1 + seen * 2 / 3, "--max-events", 10_000));
    List<Json> lines = new ArrayList<>(ReplayCommandTest.replay(flags.toArray()).results());
    assertThat(lines.size()).isGreaterThanOrEqualTo(SamplerKind.values().length - 1);
    assertThat(lines.get(0).whole("seen")).isEqualTo(seen);
    if (seen == 0) {
      return;
    }
    assertThat(lines.get(0).real("true_median")).isEqualTo(Double.parseDouble(answers[4]));
    if (answers[0].startsWith("packets")) {
      flags.set(2, "chop,chop-exact");
      flags.set(flags.indexOf("--last") + 1, "length");
      flags.set(flags.indexOf("--last"), "--weight");
      lines.addAll(ReplayCommandTest.replay(flags.toArray()).results());
    }
    for (Json line : lines) {
      // Only a capture with no IP leaves a sampler, distinct, nothing to see.
      if (line.whole("seen") > 0) {
        assertThat(line.real("p_value")).as("%s: %s", answers[0], line).isGreaterThan(FALSE_ALARM);
      }
    }
  }
}
