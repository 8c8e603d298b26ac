package dev.thimble.core.stream;

import dev.thimble.core.bits.PackedArray;
import java.nio.ByteBuffer;

/**
 * Decides which events of a stream to keep. It never sees an event: it names slots, and the caller
 * stores the event there.
 *
 * <p>A sampler knows how many events it will ignore, so the common path is a compare and an
 * increment, and {@link #skip} passes any number at once. Stepping and skipping give the same
 * sample from the same bits. Bits are drawn only for events that have arrived.
 *
 * <p>Allocates only in the constructor and in {@link #restore}. Not thread-safe.
 */
public abstract class Sampler implements StreamSummary {
  private static final OutOfLineStop STOP = new OutOfLineStop();

  private final PackedArray positions;
  private final long maxEvents;
  private final int size;
  private long seen;
  private long nextStop;

  Sampler(SamplerOptions options, int slotCount) {
    size = options.size();
    maxEvents = options.maxEvents();
    positions = new PackedArray(slotCount, PackedArray.widthOf(maxEvents - 1));
  }

  /**
   * Offers the next event, of weight 1.
   *
   * @throws IllegalStateException if the window already has its most events
   */
  public final void offer(Slots slots) {
    if (!skipIfIgnored()) {
      STOP.call(this, false, 0, slots);
    }
  }

  /** Counts the next event if it will be ignored. If not, it still has to be offered. */
  public final boolean skipIfIgnored() {
    long position = seen;
    if (position < nextStop) {
      seen = position + 1;
      return true;
    }
    return false;
  }

  /** How many of the next events, each of weight 1, will certainly be ignored. */
  public final long skippable() {
    return Math.max(0, nextStop - seen);
  }

  /** Passes {@code events} events, at most {@link #skippable}. */
  public final void skip(long events) {
    if (events < 0 || events > skippable()) {
      throw new IllegalArgumentException("can skip 0 to " + skippable() + " events, not " + events);
    }
    seen += events;
  }

  /**
   * Offers {@code events} events of weight 1. The time grows with the events that it keeps on the
   * way, except that {@code reservoir} and {@code heap} work at every event, and {@code sliding}
   * samples every block that it passes.
   */
  public final void offerAll(long events, Slots slots) {
    if (events < 0) {
      throw new IllegalArgumentException("cannot offer " + events + " events");
    }
    long left = events;
    while (left > skippable()) {
      left -= skippable() + 1;
      seen += skippable();
      decide(admit(), slots);
    }
    seen += left;
  }

  /**
   * Writes the slots of the current sample, in no set order, and returns how many there are. Only
   * {@code sliding} draws bits to answer.
   *
   * @param chosen room for {@link #size} slots
   */
  public abstract int select(int[] chosen);

  /** The position in the stream, from 0, of the event that last filled {@code slot}. */
  public final long position(int slot) {
    return positions.get(slot);
  }

  /** The number of slots that the caller must provide. */
  public final int slotCount() {
    return positions.length();
  }

  /** The number of events that the sample was drawn from. */
  public long population() {
    return seen;
  }

  @Override
  public final int size() {
    return size;
  }

  @Override
  public final long seen() {
    return seen;
  }

  @Override
  public final void reset() {
    seen = 0;
    nextStop = 0;
    resetOwn();
  }

  @Override
  public final long stateBits() {
    return positions.stateBits() + 3 * Long.SIZE + Integer.SIZE + ownStateBits();
  }

  @Override
  public final int savedBytes() {
    return Math.addExact(3 * Long.BYTES + Integer.BYTES + positions.savedBytes(), ownSavedBytes());
  }

  @Override
  public final void save(ByteBuffer out) {
    out.putInt(size).putLong(maxEvents).putLong(seen).putLong(nextStop);
    positions.save(out);
    saveOwn(out);
  }

  @Override
  public final void restore(ByteBuffer in) {
    Rollback.restore(this, in, this::overwrite);
  }

  /** As {@link #restore}, but leaves a broken state if it throws. */
  final void overwrite(ByteBuffer in) {
    requireSaved(in.getInt() == size && in.getLong() == maxEvents, "has other parameters");
    seen = in.getLong();
    nextStop = in.getLong();
    requireSaved(seen >= 0 && seen <= maxEvents && nextStop <= maxEvents, "has a wrong count");
    positions.restore(in);
    restoreOwn(in);
  }

  /** Handles the event at {@code position}, already counted, and calls {@link #stopAt}. */
  abstract void decide(long position, Slots slots);

  /** The rare path of a sampler that takes weights, reached through {@link #stopWeighted}. */
  void decideWeighted(long weight, Slots slots) {
    throw new UnsupportedOperationException("this sampler takes no weights");
  }

  /** Calls {@link #decideWeighted}, keeping its code out of the caller's loop. */
  final void stopWeighted(long weight, Slots slots) {
    STOP.call(this, true, weight, slots);
  }

  abstract void resetOwn();

  abstract long ownStateBits();

  abstract int ownSavedBytes();

  abstract void saveOwn(ByteBuffer out);

  abstract void restoreOwn(ByteBuffer in);

  /** Counts one event and returns its position. */
  final long admit() {
    if (seen == maxEvents) {
      throw new IllegalStateException("a window holds at most " + maxEvents + " events");
    }
    return seen++;
  }

  /** Takes back the event just admitted, which is about to be refused. */
  final void retract() {
    seen--;
  }

  final long maxEvents() {
    return maxEvents;
  }

  /** Ignores every event before {@code position}. */
  final void stopAt(long position) {
    nextStop = Math.min(position, maxEvents);
  }

  /** Puts the event at {@code position} in {@code slot}. */
  final void keep(int slot, long position, Slots slots) {
    positions.set(slot, position);
    slots.fill(slot);
  }

  /** Selects slots 0 to count - 1, for samplers that fill them in order and never empty one. */
  static int selectFirst(int count, int[] chosen) {
    for (int slot = 0; slot < count; slot++) {
      chosen[slot] = slot;
    }
    return count;
  }

  static void requireSaved(boolean valid, String fault) {
    if (!valid) {
      throw new IllegalArgumentException("the saved sampler " + fault);
    }
  }
}
