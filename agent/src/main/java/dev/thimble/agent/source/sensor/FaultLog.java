package dev.thimble.agent.source.sensor;

import org.tinylog.Logger;

/**
 * Logs the start and the end of an outage. A sensor that fails every few readings, as a DHT22 does,
 * gets a few lines an hour. Not thread-safe.
 */
final class FaultLog {
  private static final long HOUR = 3_600_000_000_000L;
  private static final int OUTAGES_AN_HOUR = 3;

  private final String source;
  private long hourStart = System.nanoTime();
  private int outages;
  private boolean reported;

  FaultLog(String source) {
    this.source = source;
  }

  void failed(String cause, long now) {
    if (now - hourStart > HOUR) {
      hourStart = now;
      outages = 0;
    }
    if (reported || outages > OUTAGES_AN_HOUR) {
      return;
    }
    outages++;
    reported = outages <= OUTAGES_AN_HOUR;
    if (reported) {
      Logger.warn("{}: {}; counted as skipped until it reads again", source, cause);
    } else {
      Logger.warn(
          "{}: {}; it fails often, so for up to an hour this is only counted", source, cause);
    }
  }

  void succeeded() {
    if (reported) {
      reported = false;
      Logger.info("{}: reads again", source);
    }
  }
}
