package dev.thimble.agent.item.slots;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.EventKind;
import dev.thimble.agent.event.EventShape;
import dev.thimble.agent.item.Attach;
import dev.thimble.agent.item.Attachment;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.settings.Settings;
import dev.thimble.core.bits.Resumable;
import dev.thimble.core.codec.ByteReader;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The records that the slots' items will carry, in memory that is all taken at the start. */
public final class AttachedRecords implements Resumable {
  private static final long USUAL_ROW = 512;
  private static final long USUAL_PACKET = 2048;

  // So that a few slots can still hold one long row, or a packet that a network card has joined.
  private static final int LEAST_FOR_ROWS = 16 << 10;
  private static final int LEAST_FOR_PACKETS = 66 << 10;
  private static final int SAME_HEADER = -1;

  private final EventKind kind;
  private final RecordArena records;

  // Each is the array that the row's reader holds.
  private final byte[][] headers;
  private boolean warned;

  AttachedRecords(EventShape shape, int slots, int room) {
    kind = shape.kind();
    long bytes = bytesOf(shape, slots, room);
    if (bytes > RecordArena.MAX_BYTES) {
      throw Attach.SETTING.fault(
          "the records would take " + (bytes >> 20) + " MB; keep fewer, or shorter ones");
    }
    records = RecordArena.fixed(slots, (int) bytes);
    headers = new byte[slots][];
    Arrays.fill(headers, Event.NO_HEADER);
  }

  /** The mean room for a record of such events, if these items carry theirs; else 0. */
  public static int roomFor(Attach items, EventShape shape, Settings given) {
    if (!items.isIn(given)) {
      return 0;
    }
    return shape.recordBytes() > 0
        ? shape.recordBytes()
        : given.get(Attach.BYTES, shape.kind().isText() ? USUAL_ROW : USUAL_PACKET).intValue();
  }

  /** The memory for the records of so many slots. */
  public static long bytesOf(EventShape shape, long slots, int room) {
    int least = shape.kind().isText() ? LEAST_FOR_ROWS : LEAST_FOR_PACKETS;
    long bytes = slots * (room + RecordArena.HEADER);
    return room == 0 ? 0 : shape.recordBytes() > 0 ? bytes : Math.max(least, bytes);
  }

  /** The length of an event's record with its header, which a recording still knows. */
  public static int lengthOf(Event event) {
    Event original = event.original();
    return original == null
        ? event.recordLength()
        : original.recordHeader().length + original.recordLength();
  }

  void put(int slot, Event event) {
    Event original = event.original();
    if (original == null) {
      remove(slot);
    } else if (records.tryPut(slot, original)) {
      headers[slot] = original.recordHeader();
    } else if (!warned) {
      warned = true;
      Diagnostics.warn(
          original.place()
              + ": no room for its "
              + Formatting.grouped(original.recordLength())
              + " bytes, so its item carries no record; raise --attach-bytes, or attach_bytes");
    }
  }

  void remove(int slot) {
    records.remove(slot);
  }

  @Nullable Attachment get(int slot) {
    return records.has(slot) ? new Attachment(kind, headers[slot], records.get(slot)) : null;
  }

  void clear() {
    records.clear();
    Arrays.fill(headers, Event.NO_HEADER);
  }

  @Override
  public long stateBits() {
    return records.stateBits() + Byte.SIZE;
  }

  @Override
  public int savedBytes() {
    int bytes = records.savedBytes();
    for (int slot = 0; slot < headers.length; slot++) {
      bytes =
          Math.addExact(bytes, Integer.BYTES + (repeatsHeader(slot) ? 0 : headers[slot].length));
    }
    return bytes;
  }

  private boolean repeatsHeader(int slot) {
    return Arrays.equals(headers[slot], slot == 0 ? Event.NO_HEADER : headers[slot - 1]);
  }

  @Override
  public void save(ByteBuffer out) {
    records.save(out);
    for (int slot = 0; slot < headers.length; slot++) {
      if (repeatsHeader(slot)) {
        out.putInt(SAME_HEADER);
      } else {
        out.putInt(headers[slot].length).put(headers[slot]);
      }
    }
  }

  @Override
  public void restore(ByteBuffer in) {
    records.restore(in);
    byte[] header = Event.NO_HEADER;
    for (int slot = 0; slot < headers.length; slot++) {
      int length = in.getInt();
      ByteReader.require(length >= SAME_HEADER && length <= in.remaining(), "it ends early");
      if (length != SAME_HEADER) {
        header = new byte[length];
        in.get(header);
      }
      headers[slot] = header;
    }
  }
}
