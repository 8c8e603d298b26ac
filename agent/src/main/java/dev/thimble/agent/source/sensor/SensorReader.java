package dev.thimble.agent.source.sensor;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.RecordWriter;
import dev.thimble.agent.event.Timeline;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** What the readers of all sensors share: an event is a value and a wall-clock time. */
public abstract class SensorReader implements EventReader {
  private final String source;
  private final EventShape shape;
  private final AtomicLong skipped = new AtomicLong();
  private volatile @Nullable String firstSkipped;
  private final StringBuilder row = new StringBuilder(48);
  private final byte[] header;
  private double value;
  private long time;

  protected SensorReader(String source, EventShape shape) {
    this.source = source;
    this.shape = shape;
    header = ("time," + shape.valueName() + "\n").getBytes(StandardCharsets.UTF_8);
  }

  /** Makes a reading the current event. */
  protected final void show(double value, long epochMillis) {
    this.value = value;
    time = epochMillis * 1_000_000;
  }

  /** Counts readings that were due and gave no value. */
  protected final void skip(long count, String cause) {
    if (firstSkipped == null) {
      firstSkipped = source + ": " + cause;
    }
    skipped.addAndGet(count);
  }

  @Override
  public final double value() {
    return value;
  }

  @Override
  public final long time() {
    return time;
  }

  @Override
  public final String place() {
    return source;
  }

  @Override
  public final EventShape shape() {
    return shape;
  }

  @Override
  public final Timeline timeline() {
    return Timeline.UTC;
  }

  @Override
  public final long skipped() {
    return skipped.get();
  }

  @Override
  public final @Nullable String firstSkipped() {
    return firstSkipped;
  }

  @Override
  public final int recordLength() {
    return row().length();
  }

  @Override
  public final void copyRecord(byte[] into, int offset) {
    CharSequence text = row();
    for (int i = 0; i < text.length(); i++) {
      into[offset + i] = (byte) text.charAt(i);
    }
  }

  // Its time is in milliseconds since the epoch, since a date cannot be spelled without garbage.
  private CharSequence row() {
    row.setLength(0);
    return row.append(time / 1_000_000).append(',').append(value);
  }

  @Override
  public final byte[] recordHeader() {
    return header;
  }

  @Override
  public final RecordWriter newWriter(OutputStream out) {
    throw new UnsupportedOperationException("a sensor is never the input of a file");
  }
}
