package dev.thimble.agent.output.forward;

import dev.thimble.agent.store.spool.Message;
import dev.thimble.agent.summary.report.SeriesName;
import dev.thimble.agent.support.Backoff;
import dev.thimble.agent.support.Clock;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Learns which windows a server will not take, from its hang-ups alone. The next windows of such a
 * series are usually as large, so they are not tried for a while, and for longer each time. Not
 * thread-safe.
 */
final class CircuitBreakers {
  private static final int HANG_UPS = 3;
  private static final int MAX_SERIES = 1024;
  private static final long FIRST_PAUSE_MILLIS = TimeUnit.MINUTES.toMillis(1);
  private static final long LONGEST_PAUSE_MILLIS = TimeUnit.HOURS.toMillis(6);

  private final Clock clock;
  private final Map<SeriesName, Breaker> tripped = new LinkedHashMap<>();
  private @Nullable Message suspect;
  private int hangUps;

  private static final class Breaker {
    final Backoff backoff = new Backoff(FIRST_PAUSE_MILLIS, LONGEST_PAUSE_MILLIS);
    int leastRefused = Integer.MAX_VALUE;
    long until;
  }

  CircuitBreakers(Clock clock) {
    this.clock = clock;
  }

  /** Whether to set it aside without a try. */
  boolean blocks(Message window) {
    Breaker breaker = tripped.get(window.series());
    return breaker != null
        && window.payload().length >= breaker.leastRefused
        && clock.monotonic() - breaker.until < 0;
  }

  /** Notes a hang-up on a window that was sent alone, and says whether to set it aside. */
  boolean hungUpOn(Message window) {
    hangUps = suspect != null && suspect.isSame(window) ? hangUps + 1 : 1;
    suspect = window;
    Breaker breaker = tripped.remove(window.series());
    if (breaker == null && hangUps < HANG_UPS) {
      return false;
    }
    breaker = breaker == null ? new Breaker() : breaker;
    breaker.leastRefused = Math.min(breaker.leastRefused, window.payload().length);
    breaker.until = clock.monotonic() + breaker.backoff.nextNanos();
    tripped.put(window.series(), breaker);
    if (tripped.size() > MAX_SERIES) {
      tripped.remove(tripped.keySet().iterator().next());
    }
    suspect = null;
    return true;
  }

  /** Notes that the server took it. */
  void delivered(Message window) {
    suspect = null;
    Breaker breaker = tripped.get(window.series());
    if (breaker != null && window.payload().length >= breaker.leastRefused) {
      tripped.remove(window.series());
    }
  }
}
