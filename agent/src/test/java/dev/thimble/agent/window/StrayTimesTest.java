package dev.thimble.agent.window;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.testing.AgentProcess;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Outcome;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Rows ten minutes apart, in windows of an hour. */
class StrayTimesTest {
  @TempDir Path folder;

  private static String rows(String first, int count) {
    StringBuilder rows = new StringBuilder();
    for (int row = 0; row < count; row++) {
      rows.append(Instant.parse(first + ":00:00Z").plusSeconds(600L * row)).append(",1\n");
    }
    return rows.toString();
  }

  private static List<String> windows(List<Json> results) {
    return results.stream()
        .map(
            window ->
                window.text("start").substring(0, 13)
                    + " "
                    + window.whole("seen")
                    + "/"
                    + window.whole("late"))
        .toList();
  }

  private Outcome sample(String rows) {
    return Outcome.withLog(
        "sample",
        Inputs.write(folder.resolve("log.csv"), "time,v\n" + rows),
        "--window=1h",
        "--json");
  }

  @Test
  void aStrayDateGetsAWindowOfItsOwn() {
    Outcome outcome =
        sample(rows("2026-01-01T00", 6) + rows("2099-01-01T00", 1) + rows("2026-01-01T01", 12));
    assertThat(windows(outcome.results()))
        .containsExactly(
            "2026-01-01T00 6/0", "2099-01-01T00 1/0", "2026-01-01T01 6/0", "2026-01-01T02 6/0");
    assertThat(outcome.err()).containsOnlyOnce("log.csv:9: its time goes far back");
  }

  @Test
  void soDoARunOfThemAFirstRowAndOneThatIsHoursAhead() {
    assertThat(
            windows(
                sample(
                        rows("2026-01-01T00", 6)
                            + rows("2099-01-01T00", 8)
                            + rows("2026-01-01T01", 6))
                    .results()))
        .containsExactly(
            "2026-01-01T00 6/0", "2099-01-01T00 6/0", "2099-01-01T01 2/0", "2026-01-01T01 6/0");
    assertThat(windows(sample(rows("2099-01-01T00", 1) + rows("2026-01-01T01", 6)).results()))
        .containsExactly("2099-01-01T00 1/0", "2026-01-01T01 6/0");
    assertThat(
            windows(
                sample(
                        rows("2026-01-01T00", 6)
                            + rows("2026-01-01T09", 1)
                            + rows("2026-01-01T01", 6))
                    .results()))
        .containsExactly("2026-01-01T00 6/0", "2026-01-01T09 1/0", "2026-01-01T01 6/0");
  }

  @Test
  void aRowFromLongAgoIsOnlyLate() {
    assertThat(
            windows(
                sample(
                        rows("2026-01-01T00", 6)
                            + rows("2001-01-01T00", 1)
                            + rows("2026-01-01T01", 6))
                    .results()))
        .containsExactly("2026-01-01T00 7/1", "2026-01-01T01 6/0");
  }

  @Test
  void aLiveStreamFollowsAClockThatIsSetBackAfterOneSpan() throws Exception {
    Path config =
        Inputs.write(
            folder.resolve("a.toml"),
            "[[stream]]\nsource = 'stdin'\nclock = 'event'\nwindow = '1h'\n");
    String rows = "time,v\n" + rows("2026-01-01T09", 3) + rows("2026-01-01T02", 18);
    try (AgentProcess agent = new AgentProcess(folder, "run", config)) {
      assertThat(windows(agent.feed(rows.getBytes(StandardCharsets.UTF_8)).finish().results()))
          .containsExactly("2026-01-01T09 9/6", "2026-01-01T03 6/0", "2026-01-01T04 6/0");
    }
  }
}
