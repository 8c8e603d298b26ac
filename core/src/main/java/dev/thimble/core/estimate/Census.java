package dev.thimble.core.estimate;

import dev.thimble.core.bits.Resumable;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Exact counts of all values, in a fixed number of bins that nest.
 *
 * <p>A bin holds the doubles that share their leading bits, and keeps its least value, its greatest
 * and its count. When one bin too many is in use, all bins lose a bit. So the census depends on the
 * values alone, never on their order, and two merge into exactly the census of the whole. While
 * there are no more different values than bins, it is exact. Ask questions of a {@link #snapshot}.
 *
 * <p>Holds 30 bytes a bin and draws no random bits. {@link #add}, {@link #merge}, {@link #copyFrom}
 * and {@link #reset} never allocate. Not thread-safe.
 */
public final class Census implements Resumable {
  /** The number of bins that fits in 8 kB. */
  public static final int DEFAULT_BINS = 256;

  /** One bin for each sign. */
  public static final int MIN_BINS = 2;

  /** The most bins that a census can have. */
  public static final int MAX_BINS = 65_535;

  private static final int LEAST = 0;
  private static final int GREATEST = 1;
  private static final int COUNT = 2;
  private static final int WORDS = 3;
  private static final int PLACES_PER_BIN = 3;
  private static final long GOLDEN_GAMMA = 0x9E3779B97F4A7C15L;

  // The bins in use, in no order: the least key, the greatest key and the count of each.
  private final long[] cells;
  // Open addressing from a shifted key to the number of its bin, from 1; 0 is free.
  private final char[] places;
  private int maxBins;
  private int bins;
  private int shift;
  private long count;

  /** An empty census of at most {@code maxBins} bins. */
  public Census(int maxBins) {
    requireBins(maxBins);
    this.maxBins = maxBins;
    cells = new long[WORDS * maxBins];
    places = new char[PLACES_PER_BIN * maxBins];
  }

  /**
   * Counts one value; -0.0 counts as 0.0.
   *
   * @throws IllegalArgumentException if it is not finite
   */
  public void add(double value) {
    if (!Double.isFinite(value)) {
      throw new IllegalArgumentException("a census counts finite values, not " + value);
    }
    long key = Keys.of(value);
    put(key, key, 1);
    count++;
  }

  /** Counts all that {@code other} counted, in the smaller of the two numbers of bins. */
  public void merge(Census other) {
    makeWayFor(other.maxBins, other.shift, other.count);
    for (int at = 0; at < WORDS * other.bins; at += WORDS) {
      put(other.cells[at + LEAST], other.cells[at + GREATEST], other.cells[at + COUNT]);
    }
  }

  /** Counts all that {@code other} counted, in the smaller of the two numbers of bins. */
  public void merge(Histogram other) {
    makeWayFor(other.maxBins(), other.shift(), other.count());
    for (int bin = 0; bin < other.bins(); bin++) {
      put(Keys.of(other.least(bin)), Keys.of(other.greatest(bin)), other.count(bin));
    }
  }

  /** Becomes equal to {@code other}, whose {@link #maxBins} must not exceed the constructor's. */
  public void copyFrom(Census other) {
    requireRoom(other.maxBins);
    if (other != this) {
      reset();
      merge(other);
    }
  }

  /** Forgets all values, and goes back to the constructor's number of bins. */
  public void reset() {
    Arrays.fill(places, (char) 0);
    maxBins = capacity();
    bins = 0;
    shift = 0;
    count = 0;
  }

  /** Values counted. */
  public long count() {
    return count;
  }

  /** Bins in use. */
  public int bins() {
    return bins;
  }

  /** The most bins that may be in use: the constructor's, or fewer after a merge. */
  public int maxBins() {
    return maxBins;
  }

  /** How many low bits of a double its bin ignores; 0 while every answer is exact. */
  public int shift() {
    return shift;
  }

  /** A copy with its bins in order, which answers questions. Allocates. */
  public Histogram snapshot() {
    double[] least = new double[bins];
    double[] greatest = new double[bins];
    long[] counts = new long[bins];
    for (int bin = 0; bin < bins; bin++) {
      least[bin] = Keys.value(cells[WORDS * bin + LEAST]);
    }
    Arrays.sort(least);
    for (int bin = 0; bin < bins; bin++) {
      int at = WORDS * (places[find(Keys.of(least[bin]))] - 1);
      greatest[bin] = Keys.value(cells[at + GREATEST]);
      counts[bin] = cells[at + COUNT];
    }
    return new Histogram(maxBins, shift, least, greatest, counts, count);
  }

  @Override
  public long stateBits() {
    return (cells.length + 1L) * Long.SIZE
        + (long) places.length * Character.SIZE
        + 3 * Integer.SIZE;
  }

  @Override
  public int savedBytes() {
    return Histogram.savedBytes(capacity());
  }

  @Override
  public void save(ByteBuffer out) {
    snapshot().save(out);
  }

  @Override
  public void restore(ByteBuffer in) {
    Histogram saved = Histogram.read(in);
    requireRoom(saved.maxBins());
    reset();
    merge(saved);
  }

  static void requireBins(int maxBins) {
    if (maxBins < MIN_BINS || maxBins > MAX_BINS) {
      throw new IllegalArgumentException(
          "a census has from " + MIN_BINS + " to " + MAX_BINS + " bins, not " + maxBins);
    }
  }

  private int capacity() {
    return cells.length / WORDS;
  }

  private void requireRoom(int wanted) {
    if (wanted > capacity()) {
      throw new IllegalArgumentException(
          "a census of " + wanted + " bins does not fit in one of " + capacity());
    }
  }

  private void makeWayFor(int otherMaxBins, int otherShift, long otherCount) {
    if (otherCount > Long.MAX_VALUE - count) {
      throw new IllegalArgumentException("the censuses together count 2^63 values or more");
    }
    count += otherCount;
    maxBins = Math.min(maxBins, otherMaxBins);
    if (otherShift > shift) {
      coarsen(otherShift);
    }
    while (bins > maxBins) {
      coarsen(shift + 1);
    }
  }

  private void put(long least, long greatest, long values) {
    int number = places[find(least)];
    if (number == 0) {
      open(least, greatest, values);
      return;
    }
    int at = WORDS * (number - 1);
    cells[at + LEAST] = Math.min(cells[at + LEAST], least);
    cells[at + GREATEST] = Math.max(cells[at + GREATEST], greatest);
    cells[at + COUNT] += values;
  }

  /** The place of the key's bin, or the free place where it would go. */
  private int find(long key) {
    long prefix = key >> shift;
    int place = (int) (((prefix * GOLDEN_GAMMA) >>> 32) * places.length >>> 32);
    for (int number; (number = places[place]) != 0; ) {
      if (cells[WORDS * (number - 1) + LEAST] >> shift == prefix) {
        break;
      }
      place = place + 1 == places.length ? 0 : place + 1;
    }
    return place;
  }

  private void open(long least, long greatest, long values) {
    if (bins >= maxBins) {
      coarsen(shift + 1);
      put(least, greatest, values);
      return;
    }
    int at = WORDS * bins;
    cells[at + LEAST] = least;
    cells[at + GREATEST] = greatest;
    cells[at + COUNT] = values;
    places[find(least)] = (char) ++bins;
  }

  // In place: a bin moves only towards the front, onto cells that were already read.
  private void coarsen(int newShift) {
    int end = WORDS * bins;
    int limit = maxBins;
    Arrays.fill(places, (char) 0);
    shift = newShift;
    bins = 0;
    maxBins = capacity();
    for (int at = 0; at < end; at += WORDS) {
      put(cells[at + LEAST], cells[at + GREATEST], cells[at + COUNT]);
    }
    maxBins = limit;
  }
}
