package dev.thimble.agent.source.sensor;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.source.SourceRequest;
import dev.thimble.agent.support.InputException;
import java.util.List;

/** A sensor that is read at a steady rate. Its reader outlasts every failure of the device. */
public final class PolledSource implements LiveSource {
  private static final long USUAL_PERIOD = 1_000_000_000;
  private static final long MOST_PATIENCE = 10_000_000_000L;

  private final String source;
  private final Sensor sensor;
  private final long period;
  private final ProbeThreads threads;

  /** Reads {@code sensor}, which messages call {@code source}. */
  public PolledSource(String source, Sensor sensor, long periodNanos) {
    this.source = source;
    this.sensor = sensor;
    period = periodNanos;
    threads = new ProbeThreads(source, sensor);
  }

  /** Reads the key {@code every}. */
  public static LiveSource of(SourceRequest request, Sensor sensor) {
    Long every = request.keys().span("every", false);
    return new PolledSource(request.source(), sensor, every == null ? USUAL_PERIOD : every);
  }

  /** The time between readings. */
  public long periodNanos() {
    return period;
  }

  @Override
  public EventReader open() {
    return reader(Math.max(sensor.patienceNanos(), Math.min(period, MOST_PATIENCE)));
  }

  private PolledReader reader(long patience) {
    return new PolledReader(source, shape(), threads, period, patience);
  }

  @Override
  public EventShape shape() {
    String unit = sensor.unit();
    return new EventShape(false, true, List.of(sensor.quantity()), unit.isEmpty() ? null : unit);
  }

  @Override
  public String check() {
    try (PolledReader reader = reader(2 * sensor.patienceNanos())) {
      String fault = reader.readOnce();
      if (fault != null) {
        throw new InputException(fault);
      }
      String number = reader.isWhole() ? "" + reader.wholeValue() : "" + reader.value();
      return (sensor.quantity() + " " + number + " " + sensor.unit()).strip();
    }
  }
}
