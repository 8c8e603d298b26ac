package dev.thimble.core.stream;

import java.nio.ByteBuffer;

/** A small order as a list of bytes, where moving the rest up costs less than any search. */
final class ListedOrder implements ArrivalOrder {
  static final int MAX_SIZE = 1 << Byte.SIZE;

  private final byte[] slots;
  private int end;

  ListedOrder(int size) {
    slots = new byte[size];
  }

  @Override
  public void clear() {
    end = 0;
  }

  @Override
  public void append(int slot) {
    slots[end++] = (byte) slot;
  }

  @Override
  public int remove(int rank) {
    int slot = Byte.toUnsignedInt(slots[rank]);
    System.arraycopy(slots, rank + 1, slots, rank, --end - rank);
    return slot;
  }

  @Override
  public long stateBits() {
    return (long) slots.length * Byte.SIZE + Integer.SIZE;
  }

  @Override
  public int savedBytes() {
    return Integer.BYTES + slots.length;
  }

  @Override
  public void save(ByteBuffer out) {
    out.putInt(end).put(slots);
  }

  @Override
  public void restore(ByteBuffer in) {
    end = in.getInt();
    in.get(slots);
    boolean sound = end >= 0 && end <= slots.length;
    for (byte slot : slots) {
      sound &= Byte.toUnsignedInt(slot) < slots.length;
    }
    Sampler.requireSaved(sound, "has a wrong order of slots");
  }
}
