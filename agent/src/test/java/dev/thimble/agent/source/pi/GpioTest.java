package dev.thimble.agent.source.pi;

import static dev.thimble.agent.source.Live.MILLISECOND;
import static dev.thimble.agent.source.Live.meanwhile;
import static dev.thimble.agent.source.Live.take;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.source.Live;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.core.testing.Allocations;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Edges from a simulated line. */
@Timeout(60)
class GpioTest {
  private final SimulatedBoard board = new SimulatedBoard();

  @Test
  void fastPulsesAreNotLostToADefaultDebounce() {
    EventReader reader = open("17");
    board.line(17).toggle(1000);
    assertThat(rest(reader)).isEqualTo(999);
    assertThat(reader.skipped()).isEqualTo(1);
    assertThat(reader.dropped()).isZero();
  }

  @Test
  void theValueIsTheSecondsBetweenTheKernelsTimes() {
    try (EventReader reader = open("17")) {
      board.line(17).toggleAfter(1, 30 * MILLISECOND, 3_600_000 * MILLISECOND, 1500);
      assertThat(take(reader, 3)).containsExactly(0.03, 3600.0, 1.5e-6);
      assertThat(reader.shape().unit()).isEqualTo("s");
    }
  }

  @Test
  void aStreamOfOneEdgeAsksTheKernelForThatAlone() {
    try (EventReader reader = open("17/rising")) {
      assertThat(board.line(17).edge).isEqualTo(Board.Edge.RISING);
      for (int i = 0; i < 3; i++) {
        board.line(17).shortPulseAfter(99_998_000, 2000);
      }
      assertThat(take(reader, 2)).containsOnly(0.1);
    }
  }

  @Test
  void pulsesTooShortForTheKernelToNameStillCount() {
    try (EventReader both = open("17");
        EventReader rising = open("17/rising")) {
      for (int i = 0; i < 3; i++) {
        board.line(17).shortPulseAfter(99_998_000, 2000);
      }
      assertThat(take(both, 5)).containsExactly(2e-6, 0.099998, 2e-6, 0.099998, 2e-6);
      assertThat(take(rising, 2)).containsOnly(0.1);
    }
  }

  @Test
  void aTimeOfThirtyTwoBitsIsWidenedByTheClock() {
    long edge = 86_400_000_000_123L;
    long overflowed = (int) (edge / 1_000_000_000 * 1_000_000_000) + edge % 1_000_000_000;
    assertThat(GpiodLine.widen(overflowed, edge + 4000 * MILLISECOND)).isEqualTo(edge);
  }

  @Test
  void aLineThatFailsIsReportedAndCanBeTakenAgain() {
    try (EventReader reader = open("17")) {
      board.line(17).broken = true;
      assertThatThrownBy(reader::next).hasMessage("the line cannot be read");
    }
    try (EventReader reader = open("17")) {
      board.line(17).toggleAfter(1, MILLISECOND);
      assertThat(take(reader, 1)).containsExactly(0.001);
    }
  }

  @Test
  void checkLeavesALineToTheAgentThatHoldsIt() {
    LiveSource source = board.sensors.gpio("27", 0);
    assertThat(Live.check(source)).isEqualTo("the line is low");
    assertThat(board.line(27).held).isFalse();
    board.heldByAnotherAgent = true;
    assertThat(Live.check(source)).startsWith("the running agent holds this line");
  }

  @Test
  void aFullQueueShowsInDropped() {
    EventReader reader = open("17");
    board.line(17).toggle(1 + EdgeReader.QUEUE + 250);
    assertThat(reader.dropped()).isEqualTo(250);
    assertThat(rest(reader)).isEqualTo(EdgeReader.QUEUE);
  }

  @Test
  void everyEdgeIsAccountedForWhileBothThreadsRun() throws Exception {
    EventReader reader = open("17");
    CompletableFuture<Integer> seen = meanwhile(() -> count(reader));
    board.line(17).toggle(200_000);
    reader.close();
    assertThat(seen.get() + reader.dropped() + reader.skipped()).isEqualTo(200_000);
  }

  @Test
  void streamsShareALineIfTheyAgreeOnItsSettings() {
    EventReader rising = open("4/rising/pull-up");
    EventReader falling = open("4/pull-up/falling");
    assertThat(board.line(4).pull).isEqualTo(Board.Pull.UP);
    board.line(4).toggle(7);
    assertThatThrownBy(() -> open("4")).hasMessageContaining("another stream");
    assertThat(rest(rising)).isEqualTo(3);
    assertThat(rest(falling)).isEqualTo(2);
    assertThat(board.line(4).held).isFalse();
  }

  @Test
  void aDebouncedEdgeIsTheLastOfItsBounces() {
    try (EventReader reader = board.sensors.gpio("27", 5 * MILLISECOND).open()) {
      SimulatedLine line = board.line(27);
      line.toggleAfter(1, MILLISECOND, MILLISECOND);
      line.shortPulseAfter(40 * MILLISECOND, MILLISECOND);
      line.toggleAfter(55 * MILLISECOND, 2 * MILLISECOND, 2 * MILLISECOND);
      line.pass(5 * MILLISECOND);
      assertThat(take(reader, 1)).containsExactly(0.1);
      assertThat(rest(reader)).isZero();
    }
  }

  @Test
  void anEdgeAllocatesNothing() {
    SimulatedLine line = new SimulatedLine(Board.Edge.BOTH, Board.Pull.NONE);
    EdgeReader reader = new EdgeReader("gpio:17", Board.Edge.BOTH, done -> {});
    EdgeWatcher watcher = new EdgeWatcher(line, Board.Edge.BOTH, 0, List.of(reader));
    line.toggle(1, true);
    watcher.step();
    Runnable edges =
        () -> {
          for (int i = 0; i < 100; i++) {
            line.toggle(1000, true);
            watcher.step();
            reader.next();
          }
        };
    assertThat(Allocations.inSteadyState(edges)).isZero();
  }

  private EventReader open(String address) {
    return board.sensors.gpio(address, 0).open();
  }

  private static int rest(EventReader reader) {
    reader.close();
    return count(reader);
  }

  private static int count(EventReader reader) {
    int events = 0;
    while (reader.next()) {
      events++;
    }
    return events;
  }
}
