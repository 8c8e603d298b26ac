package dev.thimble.agent.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

/** Suggestions for mistyped names. */
class NearestTest {
  @Test
  void findsTheFewestEdits() {
    List<String> keys = List.of("size", "source", "sampler", "window", "weight");
    assertThat(Nearest.of("windw", keys)).isEqualTo("window");
    assertThat(Nearest.of("SORCE", keys)).isEqualTo("source");
    assertThat(Nearest.of("samplers", keys)).isEqualTo("sampler");
    assertThat(Nearest.of("", keys)).isEqualTo("size");
    assertThat(Nearest.of("size", List.of())).isEmpty();
  }
}
