package dev.thimble.core.random;

import java.nio.ByteBuffer;

/**
 * The only way randomness enters Thimble: a stream of fair bits, counted as they are drawn.
 *
 * <p>Bits come out in the order they were supplied, most significant first, however the draws are
 * cut. So a recording of the stream replays a run exactly. Never allocates. Not thread-safe.
 */
public abstract class BitSource {
  /** Bytes that {@link #saveBuffer} writes. */
  protected static final int BUFFER_BYTES = 2 * Long.BYTES + 1;

  // The unread bits stand at the top of the word, with zeros below them.
  private long buffer;
  private int buffered;
  private long supplied;

  /** Starts with nothing drawn. */
  protected BitSource() {}

  /** Calls {@link #supply} once, or throws if there are no more bits. */
  protected abstract void refill();

  /** Hands over the low {@code count} bits (1 to 64) of {@code bits}; only from {@link #refill}. */
  protected final void supply(long bits, int count) {
    buffer = bits << (Long.SIZE - count);
    buffered = count;
    supplied += count;
  }

  /** Draws one bit. */
  public final int nextBit() {
    if (buffered == 0) {
      refill();
    }
    int bit = (int) (buffer >>> 63);
    buffer <<= 1;
    buffered--;
    return bit;
  }

  /** Draws {@code count} bits, 0 to 64, as the low bits of the result. */
  public final long nextBits(int count) {
    if (count <= 0 || count > Long.SIZE) {
      return takeAcrossRefills(count);
    }
    if (buffered == 0) {
      refill();
    }
    return count <= buffered ? take(count) : takeAcrossRefills(count);
  }

  /** Bits drawn so far. Bits that were supplied but not yet drawn do not count. */
  public final long bitsDrawn() {
    return supplied - buffered;
  }

  /** Writes the count and the undrawn bits, for a source that can be resumed. */
  protected final void saveBuffer(ByteBuffer out) {
    out.putLong(buffer).putLong(supplied).put((byte) buffered);
  }

  /** Reads what {@link #saveBuffer} wrote. */
  protected final void restoreBuffer(ByteBuffer in) {
    long savedBuffer = in.getLong();
    long savedSupplied = in.getLong();
    int count = in.get();
    if (count < 0 || count > Long.SIZE) {
      throw new IllegalArgumentException("a saved bit source holds " + count + " bits");
    }
    buffer = savedBuffer;
    supplied = savedSupplied;
    buffered = count;
  }

  private long take(int count) {
    long bits = buffer >>> (Long.SIZE - count);
    buffer = buffer << (count - 1) << 1;
    buffered -= count;
    return bits;
  }

  private long takeAcrossRefills(int count) {
    if (count < 0 || count > Long.SIZE) {
      throw new IllegalArgumentException("a draw takes 0 to 64 bits, not " + count);
    }
    long bits = 0;
    for (int missing = count; missing > 0; ) {
      if (buffered == 0) {
        refill();
      }
      int part = Math.min(missing, buffered);
      bits = (bits << part) | take(part);
      missing -= part;
    }
    return bits;
  }
}
