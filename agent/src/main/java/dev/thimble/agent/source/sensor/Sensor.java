package dev.thimble.agent.source.sensor;

/** A quantity that can be read on demand. Making one touches no device. */
public interface Sensor {
  /** The name of the value, such as {@code temperature}. */
  String quantity();

  /** The unit's symbol, or nothing. It may depend on the device that the last reading found. */
  String unit();

  /** A new probe, which has not touched the device yet. */
  Probe newProbe();

  /** How long a sound reading may take. */
  default long patienceNanos() {
    return 1_000_000_000;
  }
}
