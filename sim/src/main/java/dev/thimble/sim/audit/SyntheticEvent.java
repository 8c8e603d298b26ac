package dev.thimble.sim.audit;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.Flow;

/** Events that fit any declared widths, and differ as much as those allow. */
final class SyntheticEvent implements Event {
  private final long valueMask;
  private final int recordLength;
  private long number;

  SyntheticEvent(int valueBits, int recordLength) {
    valueMask = (1L << Math.min(valueBits, Integer.SIZE)) - 1;
    this.recordLength = recordLength;
  }

  SyntheticEvent next() {
    number++;
    return this;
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
}
