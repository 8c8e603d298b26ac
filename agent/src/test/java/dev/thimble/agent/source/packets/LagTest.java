package dev.thimble.agent.source.packets;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** How far the reader stays behind. */
class LagTest {
  private static final long NOW = 1_800_000_000_000_000_000L;

  @Test
  void itWaitsUntilTheLastPacketIsTenMillisecondsOldAndNeverLonger() {
    Lag lag = new Lag(8 << 20, 128);
    assertThat(lag.pauseAt(NOW)).isZero();
    lag.passed(NOW);
    assertThat(lag.pauseAt(NOW + 3_000_000)).isEqualTo(7_000_000);
    assertThat(lag.pauseAt(NOW + 11_000_000)).isZero();
    assertThat(lag.pauseAt(NOW - TimeUnit.HOURS.toNanos(1))).isEqualTo(10_000_000);
  }

  @Test
  void aBufferThatHoldsFewPacketsGetsLittleLag() {
    Lag lag = new Lag(8 << 20, 65_535);
    lag.passed(NOW);
    assertThat(lag.pauseAt(NOW)).isEqualTo(127 * 250);
  }
}
