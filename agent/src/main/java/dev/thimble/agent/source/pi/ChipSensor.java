package dev.thimble.agent.source.pi;

import dev.thimble.agent.source.sensor.Probe;
import dev.thimble.agent.source.sensor.Sensor;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One quantity of an I2C chip. A conversion holds the chip's lock from start to result, so streams
 * may share a chip; the bus is free for other chips while it waits.
 *
 * @param driver identifies the chip, and gives what takes its readings
 */
record ChipSensor(
    String quantity,
    String unit,
    Supplier<Board.Chip> chip,
    Function<Registers, DoubleSupplier> driver)
    implements Sensor {

  // The first reading loads Pi4J, which takes seconds on a small board.
  @Override
  public long patienceNanos() {
    return 5_000_000_000L;
  }

  @Override
  public Probe newProbe() {
    return new Probe() {
      private Board.@Nullable Chip device;
      private @Nullable DoubleSupplier readings;

      @Override
      public double read() {
        Board.Chip shared = device == null ? chip.get() : device;
        device = shared;
        synchronized (shared) {
          if (readings == null) {
            readings = driver.apply(new Registers(shared));
          }
          return readings.getAsDouble();
        }
      }

      @Override
      public void disconnect() {
        device = null;
        readings = null;
      }
    };
  }
}
