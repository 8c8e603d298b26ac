package dev.thimble.agent.item.slots;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.support.InputException;
import dev.thimble.core.bits.Resumable;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * The whole rows or packets of the slots, in one array that grows with what is really kept.
 *
 * <p>Records are appended, each behind its slot and length. When the array is full the live ones
 * slide down, and it grows only if they fill most of it. A {@link #fixed} one never grows.
 */
sealed class RecordArena implements Resumable {
  static final int MAX_BYTES = 1 << 30;

  static final int HEADER = 2 * Integer.BYTES;
  private static final int NONE = -1;

  private final int[] offsets;

  private byte[] bytes;
  private int end;

  RecordArena(int slots) {
    this(slots, 1024);
  }

  static RecordArena fixed(int slots, int capacity) {
    return new Fixed(slots, capacity);
  }

  // A class and not a flag, which would be one more byte of every stream's state.
  private static final class Fixed extends RecordArena {
    Fixed(int slots, int capacity) {
      super(slots, capacity);
    }
  }

  private boolean isFixed() {
    return this instanceof Fixed;
  }

  private RecordArena(int slots, int capacity) {
    bytes = new byte[capacity];
    offsets = new int[slots];
    clear();
  }

  void put(int slot, Event event) {
    if (!tryPut(slot, event)) {
      throw new InputException(
          event.place() + ": the sampled records outgrow " + (MAX_BYTES >> 20) + " MB; keep fewer");
    }
  }

  /** Replaces a slot's record, or leaves it with none if there is no room. */
  boolean tryPut(int slot, Event event) {
    int length = event.recordLength();
    // Blocks are all of one length and fill the array, so each would else slide all the others.
    if (isFixed() && has(slot) && lengthAt(offsets[slot]) == length) {
      event.copyRecord(bytes, offsets[slot] + HEADER);
      return true;
    }
    remove(slot);
    if (!makeRoom(length)) {
      return false;
    }
    event.copyRecord(bytes, end + HEADER);
    append(slot, length);
    return true;
  }

  boolean has(int slot) {
    return offsets[slot] != NONE;
  }

  void remove(int slot) {
    offsets[slot] = NONE;
  }

  byte[] get(int slot) {
    int start = offsets[slot] + HEADER;
    return Arrays.copyOfRange(bytes, start, start + lengthAt(offsets[slot]));
  }

  void clear() {
    Arrays.fill(offsets, NONE);
    end = 0;
  }

  private void append(int slot, int length) {
    putInt(end, slot);
    putInt(end + Integer.BYTES, length);
    offsets[slot] = end;
    end += HEADER + length;
  }

  private int lengthAt(int offset) {
    return getInt(offset + Integer.BYTES);
  }

  // By hand, since a ByteBuffer would hold state of its own.
  private void putInt(int offset, int value) {
    for (int i = 0; i < Integer.BYTES; i++) {
      bytes[offset + i] = (byte) (value >>> (i * Byte.SIZE));
    }
  }

  private int getInt(int offset) {
    int value = 0;
    for (int i = 0; i < Integer.BYTES; i++) {
      value |= Byte.toUnsignedInt(bytes[offset + i]) << (i * Byte.SIZE);
    }
    return value;
  }

  private boolean makeRoom(int length) {
    if ((long) end + HEADER + length <= bytes.length) {
      return true;
    }
    compact();
    long needed = (long) end + HEADER + length;
    if (needed > (isFixed() ? bytes.length : MAX_BYTES)) {
      return false;
    }
    if (!isFixed() && needed > bytes.length / 4 * 3L && bytes.length < MAX_BYTES) {
      bytes = Arrays.copyOf(bytes, (int) Math.min(MAX_BYTES, needed * 7 / 4));
    }
    return true;
  }

  private void compact() {
    int kept = 0;
    for (int offset = 0; offset < end; ) {
      int slot = getInt(offset);
      int size = HEADER + lengthAt(offset);
      if (offsets[slot] == offset) {
        System.arraycopy(bytes, offset, bytes, kept, size);
        offsets[slot] = kept;
        kept += size;
      }
      offset += size;
    }
    end = kept;
  }

  @Override
  public long stateBits() {
    return (long) bytes.length * Byte.SIZE + (offsets.length + 1L) * Integer.SIZE;
  }

  @Override
  public int savedBytes() {
    return offsets.length * Integer.BYTES + end;
  }

  @Override
  public void save(ByteBuffer out) {
    for (int offset : offsets) {
      out.putInt(offset == NONE ? NONE : lengthAt(offset));
      if (offset != NONE) {
        out.put(bytes, offset + HEADER, lengthAt(offset));
      }
    }
  }

  @Override
  public void restore(ByteBuffer in) {
    clear();
    for (int slot = 0; slot < offsets.length; slot++) {
      int length = in.getInt();
      if (length < NONE || length > in.remaining() || (length != NONE && !makeRoom(length))) {
        throw new IllegalArgumentException("a saved record has a length of " + length);
      }
      if (length != NONE) {
        in.get(bytes, end + HEADER, length);
        append(slot, length);
      }
    }
  }
}
