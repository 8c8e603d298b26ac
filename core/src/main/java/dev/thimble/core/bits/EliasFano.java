package dev.thimble.core.bits;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.function.LongSupplier;

/**
 * A sequence that never falls, in at most log2(max / count) + 2.75 bits an entry with its index.
 *
 * <p>The low bits of each entry are packed. Entry i with high part h sets bit h + i of a vector.
 * Immutable.
 */
public final class EliasFano {
  private static final int MAX_COUNT = 1 << 29;

  private final PackedArray lows;
  private final RankedBits highs;
  private final BitFinder entries;
  private final BitFinder bucketEnds;

  private EliasFano(PackedArray lows, RankedBits highs) {
    this.lows = lows;
    this.highs = highs;
    entries = new BitFinder(highs, true);
    bucketEnds = new BitFinder(highs, false);
  }

  /** Codes the next {@code count} values, which lie from 0 to {@code max} and never fall. */
  public static EliasFano of(int count, long max, LongSupplier values) {
    PackedArray lows = new PackedArray(count, lowWidth(count, max));
    BitSet highs = new BitSet(highLength(count, max));
    long previous = 0;
    for (int i = 0; i < count; i++) {
      previous = inOrder(previous, values.getAsLong(), max);
      lows.set(i, previous);
      highs.set((int) (previous >>> lows.width()) + i);
    }
    return new EliasFano(lows, new RankedBits(highs, highLength(count, max)));
  }

  /**
   * Reads what {@link #save} wrote, allocating no more than the buffer could fill.
   *
   * @throws BufferUnderflowException if the bytes end early
   * @throws IllegalArgumentException if they are not such a sequence
   */
  public static EliasFano read(ByteBuffer in, int count, long max) {
    int lowWidth = lowWidth(count, max);
    RankedBits highs = RankedBits.read(in, highLength(count, max));
    if (highs.onesThrough(highs.length() - 1) != count || highs.get(highs.length() - 1) != 0) {
      throw new IllegalArgumentException("a sequence does not have its " + count + " entries");
    }
    if ((long) count * lowWidth > (long) in.remaining() * Byte.SIZE) {
      throw new BufferUnderflowException();
    }
    PackedArray lows = new PackedArray(count, lowWidth);
    lows.restore(in);
    EliasFano sequence = new EliasFano(lows, highs);
    sequence.entries.check(in);
    sequence.bucketEnds.check(in);
    long previous = 0;
    for (int i = 0; i < count; i++) {
      previous = inOrder(previous, sequence.get(i), max);
    }
    return sequence;
  }

  /** The number of entries. */
  public int count() {
    return lows.length();
  }

  /** The entry at {@code index}. */
  public long get(int index) {
    return (long) (entries.find(index) - index) << lows.width() | lows.get(index);
  }

  /** How many entries are at most {@code value}, which lies from 0 to the sequence's max. */
  public int countAtMost(long value) {
    int bucket = (int) (value >>> lows.width());
    long low = value - ((long) bucket << lows.width());
    int first = bucket == 0 ? 0 : bucketEnds.find(bucket - 1) - (bucket - 1);
    for (int end = bucketEnds.find(bucket) - bucket; first < end; ) {
      int middle = (first + end) >>> 1;
      if (lows.get(middle) <= low) {
        first = middle + 1;
      } else {
        end = middle;
      }
    }
    return first;
  }

  /** Bits in its fields and arrays. */
  public long stateBits() {
    return lows.stateBits() + highs.stateBits() + entries.stateBits() + bucketEnds.stateBits();
  }

  /** Writes the vector of high parts, the low parts, and the hints for finding ones and zeros. */
  public void save(ByteBuffer out) {
    highs.save(out);
    lows.save(out);
    entries.save(out);
    bucketEnds.save(out);
  }

  private static int lowWidth(int count, long max) {
    if (count < 1 || count > MAX_COUNT || max < 0) {
      throw new IllegalArgumentException("cannot code " + count + " entries up to " + max);
    }
    return Math.max(0, PackedArray.widthOf(max / count) - 1);
  }

  private static int highLength(int count, long max) {
    return count + (int) (max >>> lowWidth(count, max)) + 1;
  }

  private static long inOrder(long previous, long value, long max) {
    if (value < previous || value > max) {
      throw new IllegalArgumentException(
          "an entry of " + value + " is not between " + previous + " and " + max);
    }
    return value;
  }
}
