package dev.thimble.agent.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.core.estimate.Quantiles;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The command's answers on real traces, against the sorted values of a sample that keeps all. */
class HighQuantilesTest {
  @ParameterizedTest
  @CsvSource({
    "packets/example2.pcap, 4709, --column length",
    "sensors/office-r-export.txt, 2665, --column CO2",
    "sensors/air-quality.csv, 8991, --column T --missing -200",
    "sensors/melbourne-min.csv, 3650, --column Temp"
  })
  @EnabledIfSystemProperty(named = "thimble.data", matches = ".+")
  void areWithinHalfAPercentOnPublicTraces(String file, int seen, String flags) {
    assertClose(Path.of(System.getProperty("thimble.data"), file), seen, flags);
  }

  @Test
  void areWithinHalfAPercentOnTheExample() {
    assertClose(Path.of("examples/wakeups.csv"), 5000, "--column late_us");
  }

  private static void assertClose(Path trace, int seen, String flags) {
    double[] sorted =
        sample(trace, flags + " --size " + seen).sample().stream()
            .mapToDouble(item -> item.real("value"))
            .sorted()
            .toArray();
    assertThat(sorted).hasSize(seen);
    for (int seed = 1; seed <= 20; seed++) {
      Json result = sample(trace, flags + " --size 64 --quantile 0.999 --seed " + seed);
      for (double q : new double[] {0.99, 0.999}) {
        double truth = sorted[Quantiles.index(q, seen)];
        Json answer = result.get("stats").get("quantiles").get(Double.toString(q));
        assertThat(answer.real("estimate")).isCloseTo(truth, withinPercentage(0.5));
        assertThat(truth).isBetween(answer.real("low"), answer.real("high"));
      }
    }
  }

  private static Json sample(Path trace, String flags) {
    Stream<Object> command = Stream.of("sample", trace, "--json");
    return Outcome.ofAgent(Stream.concat(command, Stream.of(flags.split(" "))).toArray()).result();
  }
}
