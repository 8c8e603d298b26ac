package dev.thimble.sim.synth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.core.table.TableKind;
import dev.thimble.core.testing.ChiSquare;
import dev.thimble.sim.cli.SimMain;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SynthCommandTest {
  @TempDir Path folder;

  private Outcome synth(String histogram, Object... args) {
    Path file = Inputs.write(folder.resolve("histogram.csv"), histogram);
    return Outcome.of(new SimMain(), "synth", file, "--seed", 1, List.of(args));
  }

  @ParameterizedTest
  @EnumSource(names = {"PREFIX", "BATCH", "ALIAS", "SUCCINCT", "MINIMAL"})
  void valuesFollowTheHistogramAndFillItsBins(TableKind table) {
    long[] counts = new long[6];
    synth(
            "length,share\n0,0.5\n2,0.125\n4,0.375\n6,0\n",
            "--table",
            table.label(),
            "--bin-width",
            2,
            "--json")
        .results()
        .forEach(event -> counts[(int) event.whole("value")]++);
    assertThat(ChiSquare.pValue(counts, new double[] {4, 4, 1, 1, 3, 3}))
        .isGreaterThan(ChiSquare.FALSE_ALARM);
  }

  @Test
  void driftIsSteadyAndTheAgentReadsTheResult() {
    Path out = folder.resolve("out.csv");
    synth("10.5,1\n", "--count", 3, "--drift", -1, "--every", "90s", "--out", out).results();
    assertThat(out)
        .hasContent(
            "time,value\n2025-01-01T00:00:00Z,10.5\n2025-01-01T00:01:30Z,10.0\n2025-01-01T00:03:00Z,9.5\n");
    assertThat(Outcome.ofAgent("sample", out, "--window", "2m", "--json").results()).hasSize(2);
  }

  // With some 1,000 bursts, both limits are over five standard deviations away.
  @Test
  void burstsHaveTheirShareLengthPaceAndShift() {
    List<Json> events =
        synth(
                "1,1\n",
                "--count",
                50_000,
                "--bursts",
                0.2,
                "--burst-length",
                10,
                "--burst-speed",
                4,
                "--burst-shift",
                5,
                "--json")
            .results();
    int inside = 0;
    int bursts = 0;
    for (int i = 1; i < events.size(); i++) {
      boolean bursting = events.get(i).whole("value") == 6;
      inside += bursting ? 1 : 0;
      bursts += bursting && events.get(i - 1).whole("value") == 1 ? 1 : 0;
      assertThat(Instant.parse(events.get(i - 1).text("time")).plusMillis(bursting ? 250 : 1000))
          .isEqualTo(Instant.parse(events.get(i).text("time")));
    }
    assertThat(inside / 50_000.0).isCloseTo(0.2, within(0.04));
    assertThat((double) inside / bursts).isCloseTo(10, within(1.6));
  }

  @Test
  void aTraceIsItsOwnHistogram() {
    assertThat(
            synth(Inputs.log(30), "--column", "load", "--json").results().stream()
                .map(e -> e.whole("value")))
        .containsOnly(1L, 2L, 3L);
  }

  @Test
  void badInputIsRefusedInPlainWords() {
    synth("1,0\n").assertRefused(1, "histogram.csv", "above zero");
    synth("1,1\n", "--bursts", 1).assertRefused(2, "--bursts");
    synth("1,1\n", "--drift", "NaN").assertRefused(2, "--drift");
    synth("1,1\n", "--start", "today").assertRefused(2, "--start");
    synth("1,1\n", "--count", "1e12").assertRefused(2, "2262");
  }
}
