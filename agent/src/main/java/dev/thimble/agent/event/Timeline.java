package dev.thimble.agent.event;

/**
 * Turns a source's stamps into times. They differ only for dates such as 01/02/2024, whose order a
 * later row may settle.
 */
public interface Timeline {
  /** Stamps that are already nanoseconds since the epoch, in UTC. */
  Timeline UTC = settled(true);

  /** For stamps that are already times. */
  static Timeline settled(boolean zoned) {
    return new Timeline() {
      @Override
      public long settle(long stamp) {
        return stamp;
      }

      @Override
      public boolean zoned() {
        return zoned;
      }
    };
  }

  /** Nanoseconds since the epoch, or {@link Event#NO_TIME} if there is none or it is in doubt. */
  long settle(long stamp);

  /** Whether times are UTC. If not, they are wall-clock readings of an unknown zone. */
  boolean zoned();
}
