package dev.thimble.agent.output;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.testing.Sampled;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LatestResultsTest {
  private static final Summary ONE = Sampled.by(List.of()).of("1\n", 1);

  private final Fixtures.SetClock clock = new Fixtures.SetClock();
  private final Fixtures.Sources sources = new Fixtures.Sources();
  private final LatestResults<String> latest =
      new LatestResults<>(
          Fixtures.context("test", null, sources),
          clock,
          (result, before) -> result.summary().label().key());

  @Test
  void aKeyThatIsSilentForAWindowIsStaleAndThenForgotten() {
    put("soil", 1, "a", "b");
    put("soil", 2, "a");

    assertThat(current()).containsExactly("a");
    for (int window = 3; window < 1000; window++) {
      put("soil", window, "key" + window);
    }
    assertThat(latest.all()).map(LatestResults.Latest::value).containsExactly("key998", "key999");
  }

  @Test
  void aResultIsStaleWhenTheNextIsOverdueUnlessWindowsCountEvents() {
    put("soil", 1, "timed");
    put("counted", 1, "counted");
    clock.pass(2 * 3600);
    assertThat(current()).containsExactly("timed", "counted");
    clock.pass(3);
    assertThat(current()).containsExactly("counted");
  }

  @Test
  void nothingIsCurrentInAnOutageAndACountedWindowNotEvenAfterIt() {
    put("soil", 1, "timed");
    put("counted", 1, "counted");
    sources.up = false;
    assertThat(current()).isEmpty();
    sources.up = true;
    assertThat(current()).containsExactly("timed");
    put("counted", 2, "counted");
    assertThat(current()).containsExactly("timed", "counted");
  }

  @Test
  void aWindowThatAnEarlierRunLeftIsNotThePresent() {
    clock.pass(3 * 3600);
    put("soil", 1, "timed");
    put("counted", 1, "counted");
    put("gone", 1, "gone");
    assertThat(latest.all()).hasSize(2).noneMatch(LatestResults.Latest::current);
  }

  // Every window ends at the clock's start.
  private void put(String stream, int window, String... keys) {
    Summary ended = ONE.withLabel(ONE.label().withSpan(0, 0, true));
    latest.add(
        Stream.of(keys)
            .map(key -> Fixtures.result(ended, "run-" + window + "." + key, stream, null, key))
            .toList());
  }

  private List<String> current() {
    return latest.all().stream()
        .filter(LatestResults.Latest::current)
        .map(LatestResults.Latest::value)
        .toList();
  }
}
