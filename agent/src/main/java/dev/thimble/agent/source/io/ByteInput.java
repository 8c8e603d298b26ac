package dev.thimble.agent.source.io;

import dev.thimble.agent.error.IoFaults;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/**
 * A window on a stream, which readers parse in place. It reads only when asked, one call at a time,
 * so that a live source is never waited on for bytes that are not needed.
 */
public final class ByteInput implements Closeable {
  /** Bytes that the array always has beyond {@link #limit}, so that words can be read there. */
  public static final int SLACK = 32;

  private static final int FIRST_CAPACITY = 1 << 16;

  private final InputStream in;
  private final String name;
  private byte[] bytes = new byte[FIRST_CAPACITY + SLACK];
  private int position;
  private int limit;
  private boolean ended;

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

  /** The index after the last buffered byte. */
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
      return !ended;
    } catch (IOException e) {
      throw IoFaults.cannot("read", name, e);
    }
  }

  private void makeRoom() {
    if (position > 0) {
      System.arraycopy(bytes, position, bytes, 0, limit - position);
      limit -= position;
      position = 0;
    }
    if (limit == bytes.length - SLACK) {
      bytes = Arrays.copyOf(bytes, limit + Math.min(limit, 1 << 20) + SLACK);
    }
  }

  /** Whether the unread bytes start with these. Waits only while they still might. */
  public boolean startsWith(int... magic) {
    for (int i = 0; i < magic.length; i++) {
      if (!require(i + 1) || (bytes[position + i] & 0xFF) != magic[i]) {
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
