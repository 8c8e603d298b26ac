package dev.thimble.agent.source.sensor;

import dev.thimble.agent.format.signal.BlockPlan;
import dev.thimble.agent.format.signal.ReadingBlocks;
import dev.thimble.agent.support.InputException;

/** A polled sensor as a signal. A poll that fails or is missed is a gap. */
final class PolledBlocks extends ReadingBlocks implements Polled {
  private final PolledReader readings;
  private boolean shown;

  PolledBlocks(String source, PolledReader readings, BlockPlan plan) {
    super(source, plan, true);
    this.readings = readings;
  }

  @Override
  public boolean next() {
    try {
      if (!readings.next()) {
        return false;
      }
    } catch (InputException e) {
      gap(1);
      throw e;
    }
    put(0, readings.value());
    shown = endFrame(readings.time());
    return super.next();
  }

  @Override
  protected boolean nextBlock() {
    boolean fresh = shown;
    shown = false;
    return fresh;
  }

  @Override
  public void miss(long polls) {
    if (polls > 0) {
      gap(polls);
    }
  }

  @Override
  public void close() {
    readings.close();
  }
}
