package dev.thimble.agent.pipeline;

import dev.thimble.agent.error.InputException;
import dev.thimble.agent.source.Event;
import dev.thimble.core.bits.Resumable;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * The whole rows or packets of the slots, in one array that grows with what is really kept.
 *
 * <p>Records are appended, each behind its slot and length. When the array is full the live ones
 * slide down, and it grows only if they fill most of it.
 */
final class RecordArena implements Resumable {
  static final int MAX_BYTES = 1 << 30;

  private static final int HEADER = 2 * Integer.BYTES;
  private static final int NONE = -1;

  private final int[] offsets;
  private ByteBuffer bytes = ByteBuffer.allocate(1024);
  private int end;

  RecordArena(int slots) {
    offsets = new int[slots];
    clear();
  }

  void put(int slot, Event event) {
    int length = event.recordLength();
    remove(slot);
    if (!makeRoom(length)) {
      throw new InputException(
          event.place() + ": the sampled records outgrow " + (MAX_BYTES >> 20) + " MB; keep fewer");
    }
    event.copyRecord(bytes.array(), end + HEADER);
    append(slot, length);
  }

  void remove(int slot) {
    offsets[slot] = NONE;
  }

  byte[] get(int slot) {
    int start = offsets[slot] + HEADER;
    return Arrays.copyOfRange(bytes.array(), start, start + lengthAt(offsets[slot]));
  }

  void clear() {
    Arrays.fill(offsets, NONE);
    end = 0;
  }

  private void append(int slot, int length) {
    bytes.putInt(end, slot).putInt(end + Integer.BYTES, length);
    offsets[slot] = end;
    end += HEADER + length;
  }

  private int lengthAt(int offset) {
    return bytes.getInt(offset + Integer.BYTES);
  }

  private boolean makeRoom(int length) {
    if ((long) end + HEADER + length <= bytes.capacity()) {
      return true;
    }
    compact();
    long needed = (long) end + HEADER + length;
    if (needed > MAX_BYTES) {
      return false;
    }
    if (needed > bytes.capacity() / 4 * 3L && bytes.capacity() < MAX_BYTES) {
      bytes =
          ByteBuffer.wrap(Arrays.copyOf(bytes.array(), (int) Math.min(MAX_BYTES, needed * 7 / 4)));
    }
    return true;
  }

  private void compact() {
    int kept = 0;
    for (int offset = 0; offset < end; ) {
      int slot = bytes.getInt(offset);
      int size = HEADER + lengthAt(offset);
      if (offsets[slot] == offset) {
        System.arraycopy(bytes.array(), offset, bytes.array(), kept, size);
        offsets[slot] = kept;
        kept += size;
      }
      offset += size;
    }
    end = kept;
  }

  @Override
  public long stateBits() {
    return (long) bytes.capacity() * Byte.SIZE + (offsets.length + 1L) * Integer.SIZE;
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
        out.put(bytes.array(), offset + HEADER, lengthAt(offset));
      }
    }
  }

  @Override
  public void restore(ByteBuffer in) {
    clear();
    for (int slot = 0; slot < offsets.length; slot++) {
      int length = in.getInt();
      if (length < NONE || length > in.remaining() || !makeRoom(Math.max(0, length))) {
        throw new IllegalArgumentException("a saved record has a length of " + length);
      }
      if (length != NONE) {
        in.get(bytes.array(), end + HEADER, length);
        append(slot, length);
      }
    }
  }
}
