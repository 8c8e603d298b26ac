package dev.thimble.agent.source.sensor;

import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.SignalFlags;
import dev.thimble.agent.format.signal.BlockPlan;
import dev.thimble.agent.format.signal.SignalFormat;
import dev.thimble.agent.source.LiveSource;
import dev.thimble.agent.source.SourceRequest;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A sensor that is to be read at a steady rate. It has no thread: the agent asks for each reading.
 */
public final class PolledSource implements LiveSource {
  private static final long USUAL_PERIOD = 1_000_000_000;
  private static final long MOST_PATIENCE = 10_000_000_000L;

  // Nothing can break a read that hangs in a driver, so each costs a thread. A second try shows
  // whether the device hangs or only one read did.
  private static final int MOST_STUCK_ON_ONE_DEVICE = 2;
  private static final int MOST_STUCK = 8;

  private final String source;
  private final Sensor sensor;
  private final long period;
  private final @Nullable BlockPlan blocks;
  private final List<PolledReader> readers = new ArrayList<>();

  /** Reads {@code sensor}, which messages call {@code source}. */
  public PolledSource(String source, Sensor sensor, long periodNanos) {
    this(source, sensor, periodNanos, null);
  }

  private PolledSource(String source, Sensor sensor, long periodNanos, @Nullable BlockPlan blocks) {
    this.blocks = blocks;
    this.source = source;
    this.sensor = sensor;
    period = periodNanos;
  }

  /** Reads the key {@code every}; and with {@code block}, those of a signal. */
  public static LiveSource of(SourceRequest request, Sensor sensor) {
    Long every = request.keys().span("every", false);
    long period = every == null ? USUAL_PERIOD : every;
    Settings settings = request.keys().settings(List.of(SignalFlags.BLOCK));
    if (!settings.has(SignalFlags.BLOCK)) {
      return new PolledSource(request.source(), sensor, period);
    }
    settings = request.keys().settings(List.of(ReadOptions.COLUMN, SignalFlags.FULL_SCALE));
    SignalFormat format = SignalFormat.ofReadings(List.of(sensor.quantity()), 1e9 / period, null);
    return new PolledSource(
        request.source(), sensor, period, BlockPlan.of(format, ReadOptions.of(settings)));
  }

  /** The time between readings. */
  public long periodNanos() {
    return period;
  }

  /** How long a reading may take before it counts as hung. */
  public long patienceNanos() {
    return Math.max(sensor.patienceNanos(), Math.min(period, MOST_PATIENCE));
  }

  /** What to say of a reading that has taken this long. */
  public static InputException hung(long nanos) {
    return new InputException(
        "no answer within " + nanos / 1_000_000 + " ms; check the wiring and dmesg");
  }

  @Override
  public Polled open() {
    PolledReader readings = connect();
    return blocks == null ? readings : new PolledBlocks(source, readings, withUnit(blocks));
  }

  private BlockPlan withUnit(BlockPlan plan) {
    return plan.withUnit(readingShape().unit());
  }

  /** A new connection, unless too many that were given up still hang. */
  private synchronized PolledReader connect() {
    int stuck = 0;
    int onThisDevice = 0;
    for (int i = readers.size() - 1; i >= 0; i--) {
      PolledReader reader = readers.get(i);
      if (reader.isClosed() && reader.isBusy()) {
        stuck++;
        onThisDevice += reader.isStale() ? 0 : 1;
      } else if (reader.isClosed()) {
        readers.remove(i);
      }
    }
    if (onThisDevice >= MOST_STUCK_ON_ONE_DEVICE || stuck >= MOST_STUCK) {
      throw hung(patienceNanos());
    }
    PolledReader reader = new PolledReader(source, readingShape(), sensor.newProbe());
    readers.add(reader);
    return reader;
  }

  @Override
  public EventShape shape() {
    return blocks == null ? readingShape() : withUnit(blocks).shape(true);
  }

  private EventShape readingShape() {
    String unit = sensor.unit();
    return new EventShape(
        EventKind.READINGS, true, List.of(sensor.quantity()), unit.isEmpty() ? null : unit);
  }

  @Override
  public String check(Consumer<EventShape> admit) {
    long patience = 2 * sensor.patienceNanos();
    try (PolledReader reader = connect()) {
      FutureTask<Boolean> reading = new FutureTask<>(reader::next);
      Thread thread = new Thread(reading, source);
      thread.setDaemon(true);
      thread.start();
      reading.get(patience, TimeUnit.NANOSECONDS);
      String number = reader.isWhole() ? "" + reader.wholeValue() : "" + reader.value();
      return (sensor.quantity() + " " + number + " " + sensor.unit()).strip();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof InputException fault) {
        throw fault;
      }
      throw new IllegalStateException(e);
    } catch (TimeoutException e) {
      throw hung(patience);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw hung(patience);
    }
  }
}
