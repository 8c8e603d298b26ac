package dev.thimble.agent.source.sensor;

/** One thread's connection to a sensor. */
public interface Probe {
  /**
   * Takes a reading, first finding the device if need be. May block for ever. A failure is an
   * {@code InputException} that says what to do. Allocates only to connect or to fail.
   */
  double read();

  /** Lets go of the device. The next read finds it anew. */
  void disconnect();

  /** Whether the device that a read hangs on has gone. Called from another thread. */
  default boolean isStale() {
    return false;
  }
}
