package dev.thimble.agent.output.forward;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.output.Fixtures;
import dev.thimble.agent.store.spool.MemorySpool;
import dev.thimble.agent.store.spool.Message;
import dev.thimble.agent.summary.report.SeriesName;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RetriesTest {
  private final Fixtures.SetClock clock = new Fixtures.SetClock();

  @Test
  void aSeriesIsBlockedAfterThreeHangUpsAndForLongerEachTime() {
    CircuitBreakers breakers = new CircuitBreakers(clock);
    Message large = message("a", 900);
    assertThat(Stream.of(large, large, large).map(breakers::hungUpOn))
        .containsExactly(false, false, true);
    assertThat(
            Stream.of(message("a", 901), message("a", 899), message("b", 901))
                .map(breakers::blocks))
        .containsExactly(true, false, false);
    int tries = 0;
    for (int second = 0; second < 86_400; second++, clock.pass(1)) {
      if (!breakers.blocks(large)) {
        assertThat(breakers.hungUpOn(large)).isTrue();
        tries++;
      }
    }
    assertThat(tries).as("in a day").isEqualTo(11);
    breakers.delivered(large);
    assertThat(breakers.blocks(large)).isFalse();
  }

  @Test
  void hangUpsOnDifferentWindowsDoNotAddUp() {
    CircuitBreakers breakers = new CircuitBreakers(clock);
    assertThat(Stream.of(1, 1, 2, 2, 3, 3).map(size -> breakers.hungUpOn(message("a", size))))
        .containsOnly(false);
  }

  @Test
  void thoseSetAsideTakeTurnsEverMoreSeldomUntilOneGetsThrough() {
    DeadLetters letters = new DeadLetters("test", new MemorySpool(1 << 20), clock);
    letters.add(message("a", 1));
    letters.add(message("b", 2));
    StringBuilder tried = new StringBuilder();
    for (int second = 0; second < 86_400; second++, clock.pass(1)) {
      Message due = letters.due();
      if (due != null) {
        tried.append(due.series().stream());
        letters.postpone(due);
      }
    }
    assertThat(tried).hasToString("ab".repeat(7));
    clock.pass(6 * 3600);
    letters.remove(letters.due());
    letters.remove(letters.due());
    assertThat(letters.windows() + letters.dropped()).isZero();
  }

  private static Message message(String stream, int bytes) {
    return new Message(new SeriesName("board", stream, null, null), new byte[bytes]);
  }
}
