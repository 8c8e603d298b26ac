package dev.thimble.agent.item.slots;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.support.InputException;
import dev.thimble.core.bits.PackedArray;
import dev.thimble.core.bits.Resumable;
import java.nio.ByteBuffer;

/**
 * The slots' stamps: whole in 64 bits, or packed as signed milliseconds from the window's first.
 * The packed code 0 stands for no time.
 */
final class TimeColumn implements Resumable {
  private static final long NANOS_PER_MILLI = 1_000_000;

  private final PackedArray codes;
  private long firstMillis = Event.NO_TIME;

  TimeColumn(int slots, int width) {
    codes = new PackedArray(slots, width);
  }

  boolean isPacked() {
    return codes.width() < Long.SIZE;
  }

  void requireFit(Event event) {
    long time = event.time();
    if (time == Event.NO_TIME) {
      return;
    }
    long millis = Math.floorDiv(time, NANOS_PER_MILLI);
    firstMillis = firstMillis == Event.NO_TIME ? millis : firstMillis;
    if (Math.abs(millis - firstMillis) >= middle()) {
      throw new InputException(
          event.place()
              + ": its time is "
              + (millis - firstMillis)
              + " ms from the window's first, and --time-bits "
              + codes.width()
              + " reaches "
              + (middle() - 1));
    }
  }

  void set(int slot, long stamp) {
    if (!isPacked()) {
      codes.set(slot, stamp);
    } else if (stamp == Event.NO_TIME) {
      codes.set(slot, 0);
    } else {
      codes.set(slot, Math.floorDiv(stamp, NANOS_PER_MILLI) - firstMillis + middle());
    }
  }

  long get(int slot) {
    long code = codes.get(slot);
    if (!isPacked()) {
      return code;
    }
    return code == 0 ? Event.NO_TIME : (code - middle() + firstMillis) * NANOS_PER_MILLI;
  }

  void reset() {
    firstMillis = Event.NO_TIME;
  }

  private long middle() {
    return 1L << (codes.width() - 1);
  }

  @Override
  public long stateBits() {
    return codes.stateBits() + Long.SIZE;
  }

  @Override
  public int savedBytes() {
    return codes.savedBytes() + Long.BYTES;
  }

  @Override
  public void save(ByteBuffer out) {
    codes.save(out.putLong(firstMillis));
  }

  @Override
  public void restore(ByteBuffer in) {
    firstMillis = in.getLong();
    codes.restore(in);
  }
}
