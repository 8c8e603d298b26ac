package dev.thimble.sim.audit;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.Key;
import dev.thimble.agent.event.RecordWriter;
import dev.thimble.agent.event.Timeline;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** Endless records that fit any declared widths, and differ as much as those allow. */
final class SyntheticReader implements EventReader {
  private final EventShape shape;
  private final long valueMask;
  private final int recordLength;
  private String key = "0";
  private long number;

  SyntheticReader(EventShape shape, int valueBits, int recordLength) {
    this.shape = shape;
    valueMask = (1L << Math.min(valueBits, Integer.SIZE)) - 1;
    this.recordLength = recordLength;
  }

  /** The records to come have this key. */
  void useKey(String text) {
    key = text;
  }

  @Override
  public boolean next() {
    number++;
    return true;
  }

  @Override
  public void key(Key into) {
    into.append(key);
  }

  @Override
  public double value() {
    return (double) (number & valueMask);
  }

  @Override
  public long time() {
    return 0;
  }

  @Override
  public double weight() {
    return (double) wholeWeight();
  }

  @Override
  public long wholeWeight() {
    return 1 + number % 1000;
  }

  @Override
  public void flow(Flow into) {
    into.setIp(4, 17, 0, number, 0, number + 1);
  }

  @Override
  public int recordLength() {
    return recordLength;
  }

  @Override
  public String place() {
    return "made-up event " + number;
  }

  @Override
  public EventShape shape() {
    return shape;
  }

  @Override
  public Timeline timeline() {
    return Timeline.UTC;
  }

  @Override
  public long skipped() {
    return 0;
  }

  @Override
  public @Nullable String firstSkipped() {
    return null;
  }

  @Override
  public RecordWriter newWriter(OutputStream out) {
    throw new UnsupportedOperationException("made-up records have no format");
  }

  @Override
  public void close() {
    // It holds nothing open.
  }
}
