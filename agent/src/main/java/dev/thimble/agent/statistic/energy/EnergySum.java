package dev.thimble.agent.statistic.energy;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.Timeline;
import dev.thimble.agent.statistic.Accumulator;
import java.nio.ByteBuffer;

/** Adds energies up as multiples of the greatest so far, so that none overflows or vanishes. */
final class EnergySum implements Accumulator {
  private final EnergyStatistic scale;
  private double count;
  private double greatest;
  private double sum;

  EnergySum(EnergyStatistic scale) {
    this.scale = scale;
  }

  void add(double value, double times) {
    double size = scale == EnergyStatistic.RMS ? Math.abs(value) : value;
    if (count == 0 || size > greatest) {
      sum = count == 0 ? 0 : sum * scale.energyRatio(greatest, size);
      greatest = size;
    }
    sum += size == greatest ? times : times * scale.energyRatio(size, greatest);
    count += times;
  }

  EnergyMean mean() {
    return new EnergyMean(scale, scale.withEnergyTimes(greatest, sum / count));
  }

  @Override
  public void add(Event event, double value, long index) {
    add(value, 1);
  }

  @Override
  public void addAll(double[] values, int from, int to) {
    for (int at = from; at < to; at++) {
      add(values[at], 1);
    }
  }

  @Override
  public EnergyMean close(Timeline timeline) {
    return mean();
  }

  @Override
  public void reset() {
    count = 0;
    greatest = 0;
    sum = 0;
  }

  @Override
  public long stateBits() {
    return 3L * Double.SIZE;
  }

  @Override
  public int savedBytes() {
    return 3 * Double.BYTES;
  }

  @Override
  public void save(ByteBuffer out) {
    out.putDouble(count).putDouble(greatest).putDouble(sum);
  }

  @Override
  public void restore(ByteBuffer in) {
    count = in.getDouble();
    greatest = in.getDouble();
    sum = in.getDouble();
  }
}
