package dev.thimble.core.stream;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each line of the fixture was written by the first release with its sampler. Only add to it. */
class SeededDrawsTest {
  private static final Path FIXTURE =
      Path.of("src/test/resources/dev/thimble/core/stream/draws.txt");

  @ParameterizedTest
  @MethodSource("dev.thimble.core.stream.SamplerContractTest#all")
  void aSeedGivesWhatItAlwaysGave(SamplerKind kind) throws IOException {
    assertThat(Files.readAllLines(FIXTURE)).containsSequence(SeededDraws.of(kind.label(), 4));
  }

  @Tag("heavy")
  @ParameterizedTest
  @MethodSource("dev.thimble.core.stream.SamplerContractTest#all")
  void soItDoesForLargeSamplesAndLongStreams(SamplerKind kind) throws IOException {
    assertThat(Files.readAllLines(FIXTURE)).containsSequence(SeededDraws.of(kind.label()));
  }
}
