package dev.thimble.agent.source.pi;

import static dev.thimble.agent.source.Live.MILLISECOND;
import static dev.thimble.agent.source.Live.meanwhile;
import static dev.thimble.agent.source.Live.take;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.pi4j.io.gpio.digital.DigitalState;
import com.pi4j.io.gpio.digital.DigitalStateChangeEvent;
import com.pi4j.io.gpio.digital.PullResistance;
import dev.thimble.agent.event.EventReader;
import dev.thimble.core.testing.Allocations;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Edges, through Pi4J's events from a simulated line. */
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
  void theValueIsTheSecondsSinceTheEdgeBefore() throws InterruptedException {
    try (EventReader reader = open("17")) {
      long start = System.nanoTime();
      board.line(17).toggle(1);
      Thread.sleep(30);
      board.line(17).toggle(1);
      double most = (System.nanoTime() - start) / 1e9;
      assertThat(take(reader, 1).get(0)).isBetween(0.03, most);
    }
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
    assertThat(board.line(4).config().pull()).isEqualTo(PullResistance.PULL_UP);
    board.line(4).toggle(7);
    assertThat(rest(rising)).isEqualTo(3);
    assertThat(rest(falling)).isEqualTo(2);
    assertThatThrownBy(() -> open("4")).hasMessageContaining("another stream");
  }

  @Test
  void debounceReachesPi4jInMicroseconds() {
    assertThat(board.sensors.gpio("27", 5 * MILLISECOND).check()).isEqualTo("the line is low");
    assertThat(board.line(27).config().debounce()).isEqualTo(5000);
  }

  @Test
  void anEdgeAllocatesNothingOutsidePi4j() {
    try (EdgeReader reader = (EdgeReader) open("17")) {
      DigitalStateChangeEvent<?> edge =
          new DigitalStateChangeEvent<>(board.line(17), DigitalState.HIGH);
      reader.onDigitalStateChange(edge);
      Runnable edges =
          () -> {
            for (int i = 0; i < 1000; i++) {
              reader.onDigitalStateChange(edge);
              reader.next();
            }
          };
      assertThat(Allocations.inSteadyState(edges)).isZero();
    }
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
