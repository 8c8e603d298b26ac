package dev.thimble.agent.run;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.Flow;

/** A reader's event with its stamp already turned into a time, since a window outlives readers. */
final class SettledEvent implements Event {
  private final EventReader reader;

  SettledEvent(EventReader reader) {
    this.reader = reader;
  }

  @Override
  public long time() {
    long stamp = reader.time();
    return stamp == NO_TIME ? stamp : reader.timeline().settle(stamp);
  }

  @Override
  public double value() {
    return reader.value();
  }

  @Override
  public boolean isWhole() {
    return reader.isWhole();
  }

  @Override
  public long wholeValue() {
    return reader.wholeValue();
  }

  @Override
  public double weight() {
    return reader.weight();
  }

  @Override
  public long wholeWeight() {
    return reader.wholeWeight();
  }

  @Override
  public long change() {
    return reader.change();
  }

  @Override
  public void flow(Flow into) {
    reader.flow(into);
  }

  @Override
  public int recordLength() {
    return reader.recordLength();
  }

  @Override
  public void copyRecord(byte[] into, int offset) {
    reader.copyRecord(into, offset);
  }

  @Override
  public String place() {
    return reader.place();
  }
}
