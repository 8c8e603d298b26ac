package dev.thimble.agent.format.io;

import dev.thimble.agent.support.IoFaults;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A window on a stream, which readers parse in place. It reads only when asked, one call at a time,
 * so that a live source is never waited on for bytes that are not needed.
 */
public final class ByteInput implements Closeable {
  // Room beyond the limit, so that whole words can be read there.
  static final int SLACK = 32;

  private static final int FIRST_CAPACITY = 1 << 16;

  private final InputStream in;
  private final String name;
  private byte[] own = new byte[FIRST_CAPACITY + SLACK];
  // This input's own buffer, or a block's.
  private byte[] bytes = own;
  private @Nullable ReadAhead<?> ahead;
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
    try {
      ended = !(ahead == null ? read() : takeBlock(ahead));
    } catch (EOFException e) {
      ended = true;
      cutOff = true;
    } catch (IOException e) {
      throw IoFaults.cannot("read", name, e);
    }
    bytes[limit] = 0;
    return !ended;
  }

  /** Leaves all further reads to a thread for each parser. May be called once. */
  public <B extends Block> ReadAhead<B> readAhead(List<Consumer<B>> parsers, Supplier<B> blocks) {
    ReadAhead<B> started =
        new ReadAhead<>(in, discarded + limit, ended ? List.of() : parsers, blocks);
    ahead = started;
    return started;
  }

  private boolean read() throws IOException {
    int kept = kept();
    if (kept == own.length - SLACK) {
      own = new byte[kept + Math.min(kept, 1 << 20) + SLACK];
    }
    moveKept(own, 0);
    int count;
    do {
      count = in.read(bytes, limit, Math.min(bytes.length - SLACK - limit, FIRST_CAPACITY));
    } while (count == 0);
    limit += Math.max(count, 0);
    return count > 0;
  }

  private boolean takeBlock(ReadAhead<?> blocks) throws IOException {
    Block block = blocks.take();
    if (block.length < 0) {
      return false;
    }
    int kept = kept();
    if (kept <= Block.START) {
      moveKept(block.bytes, Block.START - kept);
    } else {
      if (own.length < kept + block.length + SLACK) {
        own = new byte[kept + Math.min(kept, 1 << 20) + Block.CAPACITY + SLACK];
      }
      moveKept(own, 0);
      System.arraycopy(block.bytes, Block.START, own, kept, block.length);
    }
    limit += block.length;
    blocks.release();
    return true;
  }

  /** The number of bytes that are unread or marked. */
  private int kept() {
    return limit - (mark < 0 ? position : mark);
  }

  private void moveKept(byte[] into, int at) {
    int from = limit - kept();
    if (into != bytes || at != from) {
      System.arraycopy(bytes, from, into, at, limit - from);
      int shift = at - from;
      bytes = into;
      discarded -= shift;
      limit += shift;
      position += shift;
      mark = mark < 0 ? mark : at;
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
    if (ahead != null) {
      ahead.stop();
    }
    try {
      in.close();
    } catch (IOException e) {
      ended = true;
    }
  }
}
