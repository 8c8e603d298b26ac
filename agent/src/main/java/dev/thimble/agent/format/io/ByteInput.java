package dev.thimble.agent.format.io;

import dev.thimble.agent.support.IoFaults;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/**
 * A window on a stream, which readers parse in place. It reads only when asked, one call at a time,
 * so that a live source is never waited on for bytes that are not needed.
 */
public final class ByteInput implements Closeable {
  // Room beyond the limit, so that whole words can be read there.
  private static final int SLACK = 32;

  private static final int FIRST_CAPACITY = 1 << 16;

  private final InputStream in;
  private final String name;
  private byte[] bytes = new byte[FIRST_CAPACITY + SLACK];
  private int position;
  private int limit;
  private int mark = -1;
  private long discarded;
  private boolean ended;
  private boolean cutOff;

  /** Reads {@code in}, which errors call {@code name}. */
  public ByteInput(InputStream in, String name) {
    this.in = in;
    this.name = name;
  }

  /** What errors call the stream. */
  public String name() {
    return name;
  }

  /** The buffer. A read may replace it, and may move the unread bytes within it. */
  public byte[] bytes() {
    return bytes;
  }

  /** The index of the first unread byte. */
  public int position() {
    return position;
  }

  /** How many bytes of the stream come before the first unread one. */
  public long offset() {
    return discarded + position;
  }

  /** The index after the last buffered byte. A zero stands there, to stop scans. */
  public int limit() {
    return limit;
  }

  /** The number of unread bytes in the buffer. */
  public int buffered() {
    return limit - position;
  }

  /** Marks everything before {@code index} as read. */
  public void moveTo(int index) {
    position = index;
  }

  /** Keeps all bytes from here on, until {@link #rewind}. The caller bounds how far it reads. */
  public void mark() {
    mark = position;
  }

  /** The number of bytes read since {@link #mark}, or 0 if there is no mark. */
  public int sinceMark() {
    return mark < 0 ? 0 : position - mark;
  }

  /** Returns to the mark and drops it. */
  public void rewind() {
    position = mark;
    mark = -1;
  }

  /** Whether the stream is known to have ended early, as a truncated gzip file does. */
  public boolean cutOff() {
    return cutOff;
  }

  /** The byte {@code offset} past the position, waiting for it if need be; -1 past the end. */
  public int peek(int offset) {
    return offset < limit - position || require(offset + 1) ? bytes[position + offset] & 0xFF : -1;
  }

  /** Buffers {@code count} unread bytes, which the caller has bounded; false if the stream ends. */
  public boolean require(int count) {
    while (limit - position < count) {
      if (!readMore()) {
        return false;
      }
    }
    return true;
  }

  /** Passes over bytes without holding them; false if the stream ends first. */
  public boolean skip(long count) {
    long left = count;
    while (left > buffered()) {
      left -= buffered();
      position = limit;
      if (!readMore()) {
        return false;
      }
    }
    position += (int) left;
    return true;
  }

  /** Buffers at least one more byte, growing the buffer if it is full; false at the end. */
  public boolean readMore() {
    if (ended) {
      return false;
    }
    makeRoom();
    try {
      int room = Math.min(bytes.length - SLACK - limit, FIRST_CAPACITY);
      int count;
      do {
        count = in.read(bytes, limit, room);
      } while (count == 0);
      ended = count < 0;
      limit += Math.max(count, 0);
    } catch (EOFException e) {
      ended = true;
      cutOff = true;
    } catch (IOException e) {
      throw IoFaults.cannot("read", name, e);
    }
    bytes[limit] = 0;
    return !ended;
  }

  private void makeRoom() {
    int spent = mark < 0 ? position : mark;
    if (spent > 0) {
      System.arraycopy(bytes, spent, bytes, 0, limit - spent);
      discarded += spent;
      limit -= spent;
      position -= spent;
      mark = Math.min(mark, 0);
    }
    if (limit == bytes.length - SLACK) {
      bytes = Arrays.copyOf(bytes, limit + Math.min(limit, 1 << 20) + SLACK);
    }
  }

  /** Whether the unread bytes start with these. Waits only while they still might. */
  public boolean startsWith(int... magic) {
    for (int i = 0; i < magic.length; i++) {
      if (peek(i) != magic[i]) {
        return false;
      }
    }
    return true;
  }

  /** Closes the stream. Nothing was written to it, so a failure here loses nothing. */
  @Override
  public void close() {
    try {
      in.close();
    } catch (IOException e) {
      ended = true;
    }
  }
}
