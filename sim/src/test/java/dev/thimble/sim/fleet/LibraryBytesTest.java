package dev.thimble.sim.fleet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.stream.DoubleSummary;
import dev.thimble.sim.cli.SimMain;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The library and the simulator read each other's bytes. */
class LibraryBytesTest {
  @TempDir Path folder;

  private Path library(String name, int from, int to) {
    DoubleSummary summary = new DoubleSummary(64, new SeededBits(from));
    IntStream.range(from, to).forEach(summary::offer);
    return Inputs.write(folder.resolve(name), summary.toBytes());
  }

  private byte[] snapshotOf(byte[] trace, String flags) throws IOException {
    Path snapshot = folder.resolve("agent.snap");
    Path file = Inputs.write(folder.resolve("trace"), trace);
    Outcome sampled =
        Outcome.ofAgent(
            "sample", file, "--seed", 1, "--snapshot", snapshot, List.of(flags.split(" ")));
    assertThat(sampled.status()).as(sampled.err()).isZero();
    return Files.readAllBytes(snapshot);
  }

  @Test
  void aMergeOfBothGoesBackIntoTheLibrary() throws IOException {
    snapshotOf(Inputs.numbers(2000, 2999).getBytes(StandardCharsets.UTF_8), "--size 64");
    Path merged = folder.resolve("merged.snap");
    List<Path> inputs =
        List.of(
            folder.resolve("agent.snap"),
            library("a", 0, 1000),
            library("b", 1000, 2000),
            library("c", 5, 5));
    Outcome merge =
        Outcome.of(new SimMain(), "merge", "--json", "--seed", 1, "--snapshot", merged, inputs);
    assertThat(merge.err()).isEmpty();
    Json result = merge.result();
    assertThat(result.sample()).allMatch(item -> item.has("index") == (item.real("value") >= 2000));
    DoubleSummary opened = DoubleSummary.fromBytes(Files.readAllBytes(merged));
    assertThat(opened.sample())
        .containsExactlyInAnyOrder(
            result.sample().stream().mapToDouble(item -> item.real("value")).toArray());
    assertThat(List.of((double) opened.seen(), opened.min(), opened.max(), opened.mean()))
        .containsExactly(3000.0, 0.0, 2999.0, 1499.5);
    assertThat(opened.quantile(0.9).low())
        .isEqualTo(result.get("stats").get("quantiles").get("0.9").real("low"));
    Path lines = Inputs.write(folder.resolve("merged.jsonl"), merge.out());
    assertThat(Outcome.of(new SimMain(), "merge", "--json", lines).result().whole("seen"))
        .isEqualTo(3000);
    assertThat(
            Outcome.of(new SimMain(), "plot", inputs, "--out", folder.resolve("a.html")).status())
        .isZero();
  }

  @Test
  void theLibraryPassesOverNamesTimesAndTalkers() throws IOException {
    DoubleSummary opened =
        DoubleSummary.fromBytes(
            snapshotOf(
                Inputs.capture(50), "--window 1h --per dst --unit B --top src --attach sample"));
    assertThat(opened.sample()).isEqualTo(IntStream.range(60, 110).asDoubleStream().toArray());
    assertThat(opened.size()).isEqualTo(1024);
  }

  @ParameterizedTest
  @CsvSource({
    "--window 100, several results",
    "--sampler chop-exact --weight length, not a uniform subset",
    "--bins 0, no whole census",
    "--fit 300, fitted"
  })
  void whatASummaryCannotHoldIsRefused(String flags, String cause) throws IOException {
    byte[] snapshot = snapshotOf(Inputs.capture(900), flags);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> DoubleSummary.fromBytes(snapshot))
        .withMessageContaining(cause);
  }
}
