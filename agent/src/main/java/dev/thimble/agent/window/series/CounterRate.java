package dev.thimble.agent.window.series;

import dev.thimble.agent.event.Event;
import dev.thimble.core.bits.Resumable;
import java.nio.ByteBuffer;

/** A counter's rise a second, from one reading to the next. */
public final class CounterRate implements Resumable {
  private static final double NANOS_A_SECOND = 1e9;

  private long time = Event.NO_TIME;
  private double reading;

  // What a double rounds away from a count past 2^53.
  private long remainder;

  /** The rate since the last reading; NaN for the first, after a fall, or if no time has passed. */
  public double next(Event event, long now) {
    double value = event.value();
    long rest = event.isWhole() ? event.wholeValue() - (long) value : 0;
    double rise = (value - reading) + (double) (rest - remainder);
    if (now == Event.NO_TIME || (now == time && rise >= 0)) {
      // This rise stays in the next rate.
      return Double.NaN;
    }
    boolean known = time != Event.NO_TIME && now > time && rise >= 0;
    double seconds = (double) (now - time) / NANOS_A_SECOND;
    time = now;
    reading = value;
    remainder = rest;
    return known ? rise / seconds : Double.NaN;
  }

  public void forget() {
    time = Event.NO_TIME;
  }

  @Override
  public long stateBits() {
    return 3 * Long.SIZE;
  }

  @Override
  public int savedBytes() {
    return 3 * Long.BYTES;
  }

  @Override
  public void save(ByteBuffer out) {
    out.putLong(time).putDouble(reading).putLong(remainder);
  }

  @Override
  public void restore(ByteBuffer in) {
    time = in.getLong();
    reading = in.getDouble();
    remainder = in.getLong();
  }
}
