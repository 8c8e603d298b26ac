package dev.thimble.sim.export;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.ManualPage;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Wav;
import dev.thimble.sim.cli.SimMain;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the commands say of signals. */
class SignalResultsTest {
  @TempDir Path folder;

  private static Outcome sim(Object... args) {
    return Outcome.of(new SimMain(), args);
  }

  // Square waves about 0.25: two blocks of ±0.125, and then one of ±0.5.
  private Path squares() {
    byte[] frames = Wav.shorts(3000, i -> 8192 + (i < 2000 ? 4096 : 16_384) * (i % 2 * 2 - 1));
    return Inputs.write(folder.resolve("in.wav"), Wav.of(1, 8000, frames));
  }

  @Test
  void readingsAreConvertedBeforeTheyAreMeasuredAndEachColumnHasItsUnit() {
    String flags =
        "--column rms --column mean --column level --column crest --scale -20 --offset 1 --unit g --json";
    List<Json> results = Outcome.ofAgent("sample", squares(), List.of(flags.split(" "))).results();
    assertThat(results.stream().map(result -> result.real("max")))
        .containsExactly(10.0, -4.0, 20.0, 1.0);
    assertThat(results.stream().map(result -> result.has("unit") ? result.text("unit") : ""))
        .containsExactly("g", "g", "dB", "");
    assertThat(results.get(0).text("kind")).isEqualTo("blocks");
    assertThat(results.get(0).text("measures")).isEqualTo("rms");
    double rms = Math.sqrt((2 * 2.5 * 2.5 + 100) / 3);
    assertThat(results.get(0).get("stats").real("rms")).isCloseTo(rms, within(1e-12));
    assertThat(results.get(2).get("stats").real("leq"))
        .isCloseTo(20 * Math.log10(rms), within(1e-12));
    assertThat(results.get(1).get("stats").has("leq")).isFalse();
  }

  @Test
  void leqIsTheLevelOfTheMeanEnergyOfAnyDecibelsAlsoInAMerge() {
    Path log = Inputs.write(folder.resolve("log"), "40\n".repeat(99) + "80\n");
    Outcome windows = Outcome.ofAgent("sample", log, "--unit", "dBA", "--window", 33, "--json");
    Path lines = Inputs.write(folder.resolve("windows"), windows.out());
    assertThat(sim("merge", lines, "--json").result().get("stats").real("leq"))
        .isCloseTo(10 * Math.log10((99e4 + 1e8) / 100), within(1e-12));
    Path wild = Inputs.write(folder.resolve("wild"), "-9999\n9999\n9999\n");
    assertThat(
            Outcome.ofAgent("sample", wild, "--unit", "dB", "--json")
                .result()
                .get("stats")
                .real("leq"))
        .isCloseTo(9999 + 10 * Math.log10(2 / 3.0), within(1e-9));
  }

  @Test
  void aSeedRepeatsAMadeSignal() {
    for (String name : List.of("a.wav", "b.wav")) {
      sim(
          "synth",
          "--signal",
          "bearing",
          "--length",
          "1s",
          "--seed",
          1,
          "--out",
          folder.resolve(name));
    }
    assertThat(folder.resolve("a.wav"))
        .hasSize(44 + 16_000)
        .hasSameBinaryContentAs(folder.resolve("b.wav"));
    sim("synth", "--signal", "street", "--drift", 1).assertRefused(2, "--drift");
    sim("synth").assertRefused(2, "HISTOGRAM");
  }

  @Test
  void replayTakesASignal() {
    Outcome outcome =
        sim("replay", squares(), "--column", "level", "--attach", "sample", "--size", 2);
    assertThat(outcome.status()).as(outcome.err()).isZero();
    assertThat(outcome.out()).contains("in dB", "leq", "-10.2803");
  }

  @Test
  void anOutputOfOnlyPacketsNeedsAStreamThatHasSome() throws Exception {
    Path log = Inputs.write(folder.resolve("log.csv"), Inputs.log(10));
    String config = "[[stream]]\nsource = '%s'\n[[output]]\ntype = 'file'\npcap = 'out.pcap'\n";
    for (String source : List.of("kernel:load", "file:" + log, "alsa:default")) {
      Path file = Inputs.write(folder.resolve("t.toml"), config.formatted(source));
      Outcome.withLog("check", file).assertRefused(2, "t.toml:5", "has packets");
    }
    Inputs.write(folder.resolve("t.toml"), config.formatted("stdin"));
    try (AgentProcess agent = new AgentProcess(folder, "run", "t.toml")) {
      agent.feed(Inputs.log(10)).finish().assertRefused(2, "only pcap", "has rows");
    }
  }

  @Test
  @Tag("heavy")
  void theRecipesFindTheHornAndTheFailingBearing() throws Exception {
    String printed = ManualPage.run(Path.of("docs/recipe-signals.md"), folder);
    assertThat(printed).contains("leq", ",street,level_a,,highest,");
    Json day = sim("merge", folder.resolve("day.thimble"), "--json").result();
    assertThat(day.real("max")).as("a horn").isGreaterThan(80);
    assertThat(day.get("stats").real("leq")).isGreaterThan(day.get("stats").real("mean") + 8);
    assertThat(growthOf("kurtosis")).isGreaterThan(3);
    assertThat(growthOf("rms")).isBetween(1.0, 1.5);
    assertThat(Files.readAllLines(folder.resolve("knocks/index.csv"))).hasSize(1 + 6);
  }

  private double growthOf(String column) {
    List<Json> minutes =
        sim("merge", folder.resolve("pump.thimble"), "--column", column, "--by", "1m", "--json")
            .results();
    return minutes.get(5).get("stats").real("mean") / minutes.get(0).get("stats").real("mean");
  }
}
