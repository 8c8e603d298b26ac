package dev.thimble.agent.window.series;

import dev.thimble.agent.event.Event;
import dev.thimble.core.bits.Resumable;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A counter's rise a second, from one reading to the next. After a fall, a reading that is back at
 * the level before it is measured from that level: the counter was misread once, and not reset.
 */
public final class CounterRate implements Resumable {
  private static final double NANOS_A_SECOND = 1e9;
  // Added to the saved remainder, which is small, if the reading before a fall follows.
  private static final long FELL = 1L << 40;

  private final Reading last = new Reading();
  // Only a stream of rates pays for this.
  private final @Nullable Reading beforeFall;

  private static final class Reading {
    static final int BYTES = 3 * Long.BYTES;

    long time = Event.NO_TIME;
    double value;
    // What a double rounds away from a count past 2^53.
    long remainder;

    double riseTo(double later, long rest) {
      return (later - value) + (double) (rest - remainder);
    }

    void set(long when, double reading, long rest) {
      time = when;
      value = reading;
      remainder = rest;
    }
  }

  /** Unless it is {@code used}, it only keeps its place in a checkpoint. */
  public CounterRate(boolean used) {
    beforeFall = used ? new Reading() : null;
  }

  /** The rate since the last reading; NaN for the first, for a fall, or if no time has passed. */
  public double next(Event event, long now) {
    Reading high = Objects.requireNonNull(beforeFall);
    double value = event.value();
    long rest = event.isWhole() ? event.wholeValue() - (long) value : 0;
    Reading from = high.time != Event.NO_TIME && high.riseTo(value, rest) >= 0 ? high : last;
    double rise = from.riseTo(value, rest);
    if (now == Event.NO_TIME || (now == from.time && rise >= 0)) {
      // This rise stays in the next rate. It also shows that a fall was a reset.
      high.time = from.equals(last) && rise > 0 ? Event.NO_TIME : high.time;
      return Double.NaN;
    }
    boolean known = from.time != Event.NO_TIME && now > from.time && rise >= 0;
    double seconds = (double) (now - from.time) / NANOS_A_SECOND;
    // A reading that stays where it fell to, as a second 0 does, has not shown a reset yet.
    boolean stays = from.equals(last) && rise == 0;
    if (rise < 0) {
      high.set(last.time, last.value, last.remainder);
    } else if (!stays) {
      high.time = Event.NO_TIME;
    }
    last.set(now, value, rest);
    return known ? rise / seconds : Double.NaN;
  }

  public void forget() {
    last.time = Event.NO_TIME;
    if (beforeFall != null) {
      beforeFall.time = Event.NO_TIME;
    }
  }

  @Override
  public long stateBits() {
    return (long) Byte.SIZE * savedBytes();
  }

  @Override
  public int savedBytes() {
    return Reading.BYTES * (beforeFall == null ? 1 : 2);
  }

  @Override
  public void save(ByteBuffer out) {
    Reading high = beforeFall != null && beforeFall.time != Event.NO_TIME ? beforeFall : null;
    out.putLong(last.time)
        .putDouble(last.value)
        .putLong(last.remainder + (high == null ? 0 : FELL));
    if (high != null) {
      out.putLong(high.time).putDouble(high.value).putLong(high.remainder);
    }
  }

  @Override
  public void restore(ByteBuffer in) {
    forget();
    last.set(in.getLong(), in.getDouble(), in.getLong());
    if (beforeFall != null && last.remainder > FELL / 2) {
      last.remainder -= FELL;
      beforeFall.set(in.getLong(), in.getDouble(), in.getLong());
    }
  }
}
