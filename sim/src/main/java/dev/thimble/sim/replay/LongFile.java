package dev.thimble.sim.replay;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ObjLongConsumer;

/**
 * Records of a fixed number of words: in the heap while they are few, then in extents of a {@link
 * Scratch}, each twice as long as the last. One thread writes; after that any number may read.
 */
final class LongFile {
  private static final int LEAST_TAIL_BYTES = 1 << 12;
  private static final int MOST_TAIL_BYTES = 1 << 18;
  private static final long FIRST_EXTENT_BYTES = 1 << 16;
  private static final int BLOCK_WORDS = 1 << 13;

  private final int width;
  private final Scratch scratch;
  private final List<Long> extents = new ArrayList<>();
  private ByteBuffer tail = allocate(64);
  private long filedBytes;

  LongFile(int width, Scratch scratch) {
    this.width = width;
    this.scratch = scratch;
  }

  /** Moves all the other's records to the end of this. */
  void takeFrom(LongFile other) {
    Cursor cursor = other.cursor(0, other.records());
    for (int count; (count = cursor.next(Long.MAX_VALUE)) > 0; ) {
      for (int word = 0; word < count * width; word++) {
        add(cursor.word(word));
      }
    }
    other.filedBytes = 0;
    other.tail.clear();
  }

  void add(long word) {
    if (!tail.hasRemaining()) {
      makeRoom();
    }
    tail.putLong(word);
  }

  void addReal(double number) {
    add(Double.doubleToRawLongBits(number));
  }

  long records() {
    return (filedBytes + tail.position()) / Long.BYTES / width;
  }

  /** One word; a call may cost a read of the file. */
  long get(long record, int word) {
    ByteBuffer one = allocate(Long.BYTES);
    read((record * width + word) * Long.BYTES, one);
    return one.getLong(0);
  }

  double getReal(long record, int word) {
    return Double.longBitsToDouble(get(record, word));
  }

  Cursor cursor(long first, long count) {
    return new Cursor(first, count, BLOCK_WORDS);
  }

  Cursor cursor(long first, long count, int blockWords) {
    return new Cursor(first, count, blockWords);
  }

  private void makeRoom() {
    tail.flip();
    int size = tail.capacity();
    if (size < LEAST_TAIL_BYTES || (size < MOST_TAIL_BYTES && scratch.lend(3 * size))) {
      tail = allocate(size * 4).put(tail);
      return;
    }
    transfer(tail, filedBytes, size, scratch::write);
    filedBytes += size;
    tail.clear();
  }

  // Goes through the extents that hold so many bytes from the start on.
  private void transfer(
      ByteBuffer buffer, long start, int bytes, ObjLongConsumer<ByteBuffer> mover) {
    for (long at = start; at < start + bytes; ) {
      long length = Long.highestOneBit(at + FIRST_EXTENT_BYTES);
      int extent = Long.numberOfTrailingZeros(length / FIRST_EXTENT_BYTES);
      if (extent == extents.size()) {
        extents.add(scratch.reserve(length));
      }
      long offset = at + FIRST_EXTENT_BYTES - length;
      int part = (int) Math.min(start + bytes - at, length - offset);
      mover.accept(buffer.slice(buffer.position(), part), extents.get(extent) + offset);
      buffer.position(buffer.position() + part);
      at += part;
    }
  }

  private void read(long start, ByteBuffer into) {
    transfer(
        into,
        start,
        (int) Math.max(0, Math.min(into.remaining(), filedBytes - start)),
        scratch::read);
    if (into.hasRemaining()) {
      int from = (int) (start + into.position() - filedBytes);
      into.put(into.position(), tail, from, into.remaining()).position(into.limit());
    }
  }

  private static ByteBuffer allocate(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.nativeOrder());
  }

  /** Reads a range of records in order, a block at a time. For one thread. */
  final class Cursor {
    final long[] words;

    /** Where in {@link #words} the records in hand begin. */
    int at;

    private final ByteBuffer bytes;
    private final long end;
    private long unread;
    private int taken;
    private int loaded;

    private Cursor(long first, long count, int blockWords) {
      words = new long[(int) Math.max(1, Math.min(count, blockWords / width)) * width];
      bytes = allocate(words.length * Long.BYTES);
      unread = first;
      end = first + count;
    }

    /** Takes up to {@code most} records in hand, and returns how many: 0 only at the end. */
    int next(long most) {
      if (taken == loaded) {
        loaded = (int) Math.min(words.length / width, end - unread);
        read(unread * width * Long.BYTES, bytes.clear().limit(loaded * width * Long.BYTES));
        bytes.flip().asLongBuffer().get(words, 0, loaded * width);
        unread += loaded;
        taken = 0;
      }
      int count = (int) Math.min(most, loaded - taken);
      at = taken * width;
      taken += count;
      return count;
    }

    /** A word of the records in hand, counted from the first. */
    long word(int offset) {
      return words[at + offset];
    }

    double real(int offset) {
      return Double.longBitsToDouble(word(offset));
    }
  }
}
