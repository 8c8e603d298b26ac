package dev.thimble.core.stream;

import static dev.thimble.core.stream.Sampler.requireSaved;

import dev.thimble.core.bits.PackedArray;
import dev.thimble.core.bits.Resumable;
import java.nio.ByteBuffer;
import java.util.BitSet;

/** A packed key for each slot, and a binary heap of the slots with the least signed key on top. */
final class SlotHeap implements Resumable {
  private final PackedArray keys;
  private final PackedArray order;

  /** Every key starts as {@code key}. */
  SlotHeap(int slots, int keyWidth, long key) {
    keys = new PackedArray(slots, keyWidth);
    order = new PackedArray(slots, PackedArray.widthOf(slots - 1));
    reset(key);
  }

  void reset(long key) {
    for (int slot = 0; slot < keys.length(); slot++) {
      keys.set(slot, key);
      order.set(slot, slot);
    }
  }

  int topSlot() {
    return slotAt(0);
  }

  long topKey() {
    return keys.get(topSlot());
  }

  long key(int slot) {
    return keys.get(slot);
  }

  /** Gives slots 0, 1, 2 and so on their first keys, after a reset to the greatest key. */
  void insert(int slot, long key) {
    keys.set(slot, key);
    int hole = slot;
    for (; hole > 0 && keyAt((hole - 1) / 2) > key; hole = (hole - 1) / 2) {
      order.set(hole, slotAt((hole - 1) / 2));
    }
    order.set(hole, slot);
  }

  /** Gives the top slot a key that is no smaller. */
  void raiseTop(long key) {
    int slot = topSlot();
    keys.set(slot, key);
    int hole = 0;
    for (int child = 1; child < keys.length(); child = 2 * hole + 1) {
      long childKey = keyAt(child);
      long siblingKey = child + 1 < keys.length() ? keyAt(child + 1) : Long.MAX_VALUE;
      if (Math.min(childKey, siblingKey) >= key) {
        break;
      }
      int lesser = siblingKey < childKey ? child + 1 : child;
      order.set(hole, slotAt(lesser));
      hole = lesser;
    }
    order.set(hole, slot);
  }

  @Override
  public long stateBits() {
    return keys.stateBits() + order.stateBits();
  }

  @Override
  public int savedBytes() {
    return keys.savedBytes() + order.savedBytes();
  }

  @Override
  public void save(ByteBuffer out) {
    keys.save(out);
    order.save(out);
  }

  @Override
  public void restore(ByteBuffer in) {
    keys.restore(in);
    order.restore(in);
    BitSet met = new BitSet(keys.length());
    for (int place = 0; place < keys.length(); place++) {
      int slot = slotAt(place);
      requireSaved(slot < keys.length() && !met.get(slot), "has a heap of the wrong slots");
      requireSaved(keyAt((place - 1) / 2) <= keys.get(slot), "has a heap out of order");
      met.set(slot);
    }
  }

  private int slotAt(int place) {
    return (int) order.get(place);
  }

  private long keyAt(int place) {
    return keys.get(slotAt(place));
  }
}
