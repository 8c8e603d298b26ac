package dev.thimble.sim.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.query.Questions;
import dev.thimble.agent.store.snapshot.SummaryCodec;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.json.ResultJson;
import dev.thimble.agent.summary.merge.Merger;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.summary.text.ReportText;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.files.AtomicFile;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Outcome;
import dev.thimble.agent.testing.Sampled;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.core.testing.Rounds;
import dev.thimble.sim.plot.Plot;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A changed window must be refused in words, or else merge and print like any other. */
class WindowFuzzTest {
  private static final int ROUNDS = Rounds.of(1500);

  @ParameterizedTest
  @EnumSource(SamplerKind.class)
  void readings(SamplerKind kind) {
    fuzz(
        Sampled.by(Inputs.flagsFor(kind.label()), "--size", "3", "--max-events", "1000")
            .of(Inputs.log(60), 1));
  }

  @Test
  void packets() {
    fuzz(Sampled.by(List.of("--size", "3")).of(Inputs.capture(60), 1));
  }

  @ParameterizedTest
  @ValueSource(strings = {"--payload=full", "--payload=summary", "--bins=0"})
  void plots(String flag, @TempDir Path folder) {
    Path trace = Inputs.write(folder.resolve("a.pcap"), Inputs.capture(40));
    String lines =
        Outcome.ofAgent(
                "sample",
                trace,
                "--json",
                "--seed=1",
                "--size=2",
                "--window=20",
                "--top=proto",
                flag)
            .out();
    Random random = new Random(1);
    int drawn = 0;
    for (int round = 0; round < ROUNDS; round++) {
      Plot plot = new Plot(warning -> {});
      InputStream changed = new ByteArrayInputStream(Inputs.mutate(lines.getBytes(UTF_8), random));
      try (AtomicFile page = AtomicFile.create(folder.resolve("page"))) {
        WindowFiles.read(
            changed, "f", false, (window, place) -> plot.add(window, "f", place), warning -> {});
        plot.write(page);
        drawn++;
      } catch (InputException e) {
        assertThat(e.getMessage()).startsWith("f:").doesNotContain("Exception");
      }
    }
    assertThat(drawn).isBetween(ROUNDS / 50, ROUNDS - 1);
  }

  private static void fuzz(Summary sound) {
    Summary named = sound.withLabel(sound.label().withId("r-1").withSpan(0, 5, true));
    byte[] line = ResultJson.line(new Report(named, Questions.USUAL)).getBytes(UTF_8);
    byte[] body = SummaryCodec.write(new ByteWriter(), named, false).toArray();
    Random random = new Random(1);
    int refused = 0;
    for (int round = 0; round < ROUNDS; round++) {
      byte[] changedLine = Inputs.mutate(line, random);
      byte[] changedBody = Inputs.mutate(body, random);
      refused +=
          isRefused(
                  sound,
                  sink ->
                      WindowFiles.readMergeable(
                          new ByteArrayInputStream(changedLine),
                          "f",
                          false,
                          (window, place) -> sink.accept(window),
                          warning -> {}))
              ? 1
              : 0;
      refused += isRefused(sound, sink -> sink.accept(decode(changedBody))) ? 1 : 0;
    }
    assertThat(refused).isBetween(ROUNDS / 2, 2 * ROUNDS - 1);
  }

  private static Summary decode(byte[] body) {
    try {
      return SummaryCodec.read(new ByteReader(body));
    } catch (IllegalArgumentException e) {
      throw new InputException("f: " + e.getMessage());
    }
  }

  private static boolean isRefused(Summary sound, Consumer<Consumer<Summary>> reading) {
    try {
      reading.accept(
          window -> {
            print(2, window);
            print(Merger.ANY_SIZE, window, sound);
            print(2, sound, window);
          });
      return false;
    } catch (InputException e) {
      assertThat(e.getMessage()).startsWith("f:").doesNotContain("Exception");
      return true;
    }
  }

  private static void print(int size, Summary... windows) {
    Merger merger = new Merger(size, new SeededBits(1));
    for (Summary window : windows) {
      merger.add(window, "f");
    }
    Report report = new Report(merger.result(), Questions.USUAL);
    assertThat(ResultJson.line(report) + ReportText.of(report)).doesNotContain("NaN");
  }
}
