package dev.thimble.agent.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.output.Status.OutputCounts;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Json;
import dev.thimble.agent.testing.Waiting;
import dev.thimble.core.testing.ChiSquare;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AgentTest {
  private static final String COUNTED =
      "seed = 1\n[[stream]]\nname = \"a\"\nwindow = 10\nsize = 10\n";

  @Test
  void windowsFollowTheMonotonicClockWhenTheWallClockJumps() throws Exception {
    Rig rig = new Rig().start("seed = 1\n[[stream]]\nwindow = \"1m\"").feed(0, 1, 3);
    rig.wallOffset += TimeUnit.DAYS.toNanos(400);
    rig.pass(59);
    rig.feed(0, 4, 5);
    rig.pass(1);
    rig.feed(0, 6, 6);
    List<Json> windows = rig.stop();
    assertThat(windows.stream().map(window -> window.whole("seen"))).containsExactly(5L, 1L);
    assertThat(windows.get(0).text("start")).isEqualTo("2024-12-19T12:00:00Z");
    assertThat(windows.get(0).text("end"))
        .isEqualTo("2024-12-19T12:01:00Z")
        .isEqualTo(windows.get(1).text("start"));
    assertThat(windows.get(0).text("id")).isNotEqualTo(windows.get(1).text("id"));
  }

  @Test
  void aSilentSourceStillHasItsWindowsAndDelaysNobody() throws Exception {
    Rig rig =
        new Rig()
            .start(COUNTED + "[[stream]]\nname = \"silent\"\nwindow = \"10ms\"")
            .feed(0, 1, 10);
    rig.pass(1);
    Waiting.until("both windows", () -> rig.published.size() == 2);
    assertThat(rig.stop().stream().map(window -> window.text("stream") + window.whole("seen")))
        .containsExactlyInAnyOrder("a10", "silent0");
  }

  @Test
  void aFailedSourceIsCountedAndOpenedAgainInTheSameWindow() throws Exception {
    Rig rig = new Rig().start(COUNTED).feed(0, 1, 3);
    rig.sources.get(0).fail();
    Waiting.until("the failure", () -> rig.agent.streams().get(0).failures() == 1);
    Json window = rig.feed(0, 4, 5).stop().get(0);
    assertThat(window.column("value")).containsExactly(1L, 2L, 3L, 4L, 5L);
    assertThat(window.whole("skipped")).isOne();
  }

  @Test
  void anEventThatDoesNotFitIsSkippedAndAFullWindowEndsEarly() throws Exception {
    List<Json> windows =
        new Rig()
            .start("seed = 1\n[[stream]]\nvalue_bits = 3\nmax_events = 5")
            .feed(0, 1, 9)
            .stop();
    assertThat(windows.stream().map(window -> window.column("value")))
        .containsExactly(List.of(1L, 2L, 3L, 4L, 5L), List.of(6L, 7L));
    assertThat(windows.get(1).whole("skipped")).isEqualTo(2);
  }

  // Pairs of neighbouring streams, and of neighbouring windows, must be as free as single ones.
  @Test
  void streamsAndWindowsGetIndependentBitsFromOneSeed() throws Exception {
    String stream = "[[stream]]\nname = \"%s\"\nwindow = 3\nsize = 1\n";
    Rig rig = new Rig().start("seed = 1\n" + stream.formatted("a") + stream.formatted("b"));
    for (int round = 0; round < 20; round++) {
      rig.feed(0, 1, 600).feed(1, 1, 600);
      long closed = 400L * (round + 1);
      Waiting.until(
          "the outputs",
          () -> rig.agent.outputs().stream().allMatch(output -> output.taken() == closed));
    }
    List<Json> windows = rig.stop();
    List<Long> first = picks(windows, "a");
    List<Long> second = picks(windows, "b");
    assertThat(first).hasSize(4000);
    Map<List<Long>, Long> tally = new HashMap<>();
    for (int i = 0; i < first.size(); i += 2) {
      tally.merge(List.of(first.get(i), first.get(i + 1), second.get(i)), 1L, Long::sum);
    }
    assertThat(ChiSquare.pValueUniform(tally, 27)).isGreaterThan(ChiSquare.FALSE_ALARM);
  }

  @Test
  void anOutputThatIsDownCatchesUpInOrder() throws Exception {
    Rig rig = new Rig();
    rig.outputIsDown = true;
    rig.start(COUNTED).feed(0, 0, 99);
    Waiting.until("the other output", () -> rig.agent.outputs().get(0).taken() == 10);
    rig.outputIsDown = false;
    assertThat(rig.stop().stream().map(window -> window.whole("min") / 10))
        .containsExactly(0L, 1L, 2L, 3L, 4L, 5L, 6L, 7L, 8L, 9L);
  }

  @Test
  void aFullBufferDropsItsOldestWindowsAndSaysSo() throws Exception {
    Rig rig = new Rig();
    rig.outputIsDown = true;
    rig.bufferBytes = 8000;
    rig.start(COUNTED).feed(0, 0, 999);
    Waiting.until("all windows", () -> down(rig).dropped() + down(rig).waiting() == 100);
    long dropped = down(rig).dropped();
    assertThat(dropped).isGreaterThan(85);
    rig.outputIsDown = false;
    assertThatThrownBy(rig::stop).hasMessageContaining("no room for " + dropped + " windows");
    assertThat(rig.published).hasSize(100 - (int) dropped);
    assertThat(rig.published.get(rig.published.size() - 1).whole("max")).isEqualTo(999);
  }

  @Test
  void whenTheBitsRunOutTheBrokenWindowIsNotPublished(@TempDir Path folder) throws Exception {
    Path bits = Inputs.write(folder.resolve("bits"), new byte[] {7});
    Rig rig = new Rig().start("entropy = \"" + bits + "\"\n[[stream]]\nsize = 1").feed(0, 1, 50);
    assertThatThrownBy(rig::stop).hasMessageContaining("the random bits ran out");
    assertThat(rig.published).isEmpty();
  }

  private static OutputCounts down(Rig rig) {
    return rig.agent.outputs().get(1);
  }

  private static List<Long> picks(List<Json> windows, String stream) {
    return windows.stream()
        .filter(window -> window.text("stream").equals(stream))
        .map(window -> window.column("index").get(0))
        .toList();
  }
}
