package dev.thimble.agent.format.signal;

import dev.thimble.agent.event.Event;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Gives times to frames that have none, by counting them. A file starts at 0. A live signal starts
 * now, and is set right when it strays, since a sound card's crystal drifts by seconds a day.
 */
public final class FrameClock {
  private static final long MOST_DRIFT = 1_000_000_000;

  private final double rate;
  private final @Nullable LongSupplier wall;
  private long origin;
  private long lastArrival = Event.NO_TIME;

  FrameClock(double rate, @Nullable LongSupplier wall) {
    this.rate = rate;
    this.wall = wall;
  }

  /** For frames that are being made as they are read. The rate is 0 if it is not known. */
  public static FrameClock live(double rate) {
    return new FrameClock(rate, () -> System.currentTimeMillis() * 1_000_000);
  }

  /** For a recording. */
  static FrameClock elapsed(double rate) {
    return new FrameClock(rate, null);
  }

  /** Whether it can tell times. */
  boolean isTimed() {
    return rate > 0 || wall != null;
  }

  /**
   * The time of frame {@code first}, when it and those after it, {@code count} in all, have come.
   */
  public long timeOf(long first, int count) {
    if (rate == 0) {
      return wall == null ? Event.NO_TIME : wall.getAsLong();
    }
    long elapsed = Math.round(first * 1e9 / rate);
    if (wall != null) {
      long now = wall.getAsLong();
      long span = Math.round(count * 1e9 / rate);
      long seenOrigin = now - span - elapsed;
      // Frames that did not keep the reader waiting are a backlog, and say nothing of the time.
      if (lastArrival == Event.NO_TIME
          || (now - lastArrival >= span / 2 && Math.abs(seenOrigin - origin) > MOST_DRIFT)) {
        origin = seenOrigin;
      }
      lastArrival = now;
    }
    return origin + elapsed;
  }
}
