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

  // The bins in use, in no order: the least bits, the greatest bits and the count of each. The bits
  // of a negative double rise as it falls. The first row is no bin, and holds no bits at all.
  private final long[] cells;
  // Open addressing from the leading bits to the row of their bin; 0 is free.
  private final char[] places;
  private int maxBins;
  private int bins;
  // The leading bits, which name a bin, and the factor that spreads neighbouring bins evenly.
  private long leading;
  private long spread;

  /** An empty census of at most {@code maxBins} bins. */
  public Census(int maxBins) {
    requireBins(maxBins);
    this.maxBins = maxBins;
    cells = new long[WORDS * (maxBins + 1)];
    cells[GREATEST] = -1;
    places = new char[PLACES_PER_BIN * maxBins];
    clearPlaces(0);
  }

  /**
   * Counts one value; -0.0 counts as 0.0.
   *
   * @throws IllegalArgumentException if it is not finite
   */
  public void add(double value) {
    // Most values lie between the ends of the first bin that is tried, which proves them finite.
    long bits = Double.doubleToRawLongBits(value);
    int at = WORDS * places[home(bits)];
    if (cells[at + LEAST] <= bits && bits <= cells[at + GREATEST]) {
      cells[at + COUNT]++;
    } else {
      addElsewhere(value);
    }
  }

  /**
   * Counts a value {@code count} times, which takes a pass over the bins.
   *
   * @throws IllegalArgumentException if it is not finite, or the count is negative or takes the
   *     total to 2^63
   */
  public void add(double value, long count) {
    requireFinite(value);
    if (count < 0 || count > Long.MAX_VALUE - count()) {
      throw new IllegalArgumentException("cannot count a value " + count + " more times");
    }
    if (count > 0) {
      put(bitsOf(value), bitsOf(value), count);
    }
  }

  /** Counts all that {@code other} counted, in the smaller of the two numbers of bins. */
  public void merge(Census other) {
    makeWayFor(other.maxBins, other.shift(), other.count());
    for (int at = WORDS; at <= WORDS * other.bins; at += WORDS) {
      put(other.cells[at + LEAST], other.cells[at + GREATEST], other.cells[at + COUNT]);
    }
  }

  /** Counts all that {@code other} counted, in the smaller of the two numbers of bins. */
  public void merge(Histogram other) {
    makeWayFor(other.maxBins(), other.shift(), other.count());
    for (int bin = 0; bin < other.bins(); bin++) {
      long first = bitsOf(other.least(bin));
      long last = bitsOf(other.greatest(bin));
      put(Math.min(first, last), Math.max(first, last), other.count(bin));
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
    clearPlaces(0);
    maxBins = capacity();
    bins = 0;
  }

  /** Values counted, which takes a pass over the bins. */
  public long count() {
    long count = 0;
    for (int row = 1; row <= bins; row++) {
      count += cells[WORDS * row + COUNT];
    }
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
    return Long.numberOfTrailingZeros(leading);
  }

  /** A copy with its bins in order, which answers questions. Allocates. */
  public Histogram snapshot() {
    double[] least = new double[bins];
    double[] greatest = new double[bins];
    long[] counts = new long[bins];
    for (int bin = 0; bin < bins; bin++) {
      least[bin] = Double.longBitsToDouble(cells[WORDS * (bin + 1) + LEAST]);
    }
    Arrays.sort(least);
    for (int bin = 0; bin < bins; bin++) {
      int at = WORDS * places[find(bitsOf(least[bin]))];
      double other = Double.longBitsToDouble(cells[at + GREATEST]);
      greatest[bin] = Math.max(least[bin], other);
      least[bin] = Math.min(least[bin], other);
      counts[bin] = cells[at + COUNT];
    }
    return new Histogram(maxBins, shift(), least, greatest, counts, count());
  }

  @Override
  public long stateBits() {
    return (cells.length + 2L) * Long.SIZE
        + (long) places.length * Character.SIZE
        + 2 * Integer.SIZE;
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

  /** The bits of a value, of which a bin's values share the leading ones; -0.0 gives 0.0's. */
  static long bitsOf(double value) {
    return Double.doubleToRawLongBits(value + 0.0);
  }

  private int capacity() {
    return cells.length / WORDS - 1;
  }

  private void requireRoom(int wanted) {
    if (wanted > capacity()) {
      throw new IllegalArgumentException(
          "a census of " + wanted + " bins does not fit in one of " + capacity());
    }
  }

  private void makeWayFor(int otherMaxBins, int otherShift, long otherCount) {
    if (otherCount > Long.MAX_VALUE - count()) {
      throw new IllegalArgumentException("the censuses together count 2^63 values or more");
    }
    maxBins = Math.min(maxBins, otherMaxBins);
    if (otherShift > shift()) {
      coarsen(otherShift);
    }
    while (bins > maxBins) {
      coarsen(shift() + 1);
    }
  }

  private static void requireFinite(double value) {
    if (!Double.isFinite(value)) {
      throw new IllegalArgumentException("a census counts finite values, not " + value);
    }
  }

  private void addElsewhere(double value) {
    requireFinite(value);
    long bits = bitsOf(value);
    put(bits, bits, 1);
  }

  private void put(long least, long greatest, long values) {
    int place = find(least);
    if (places[place] == 0 && bins >= maxBins) {
      place = makeRoomFor(least);
    }
    putAt(place, least, greatest, values);
  }

  private void putAt(int place, long least, long greatest, long values) {
    int at = WORDS * places[place];
    if (at == 0) {
      places[place] = (char) ++bins;
      at = WORDS * bins;
      cells[at + LEAST] = least;
      cells[at + GREATEST] = greatest;
      cells[at + COUNT] = values;
    } else {
      cells[at + LEAST] = Math.min(cells[at + LEAST], least);
      cells[at + GREATEST] = Math.max(cells[at + GREATEST], greatest);
      cells[at + COUNT] += values;
    }
  }

  private int home(long bits) {
    return (int) ((((bits & leading) * spread) >>> 32) * places.length >>> 32);
  }

  /** The place of the bin for these bits, or the free place where it would go. */
  private int find(long bits) {
    int place = home(bits);
    for (int row; (row = places[place]) != 0; ) {
      if (((cells[WORDS * row + LEAST] ^ bits) & leading) == 0) {
        break;
      }
      place = place + 1 == places.length ? 0 : place + 1;
    }
    return place;
  }

  /** Takes the least shift at which these bits have a bin or room for one, and finds its place. */
  private int makeRoomFor(long bits) {
    int apart = shift();
    // The first bins to meet are dozens of bits away, which a bisection saves trying one by one.
    for (int step = apart == 0 ? Long.SIZE / 2 : 0; step > 0; step /= 2) {
      apart += stayApart(apart + step, bits) ? step : 0;
    }
    int place;
    do {
      coarsen(++apart);
      place = find(bits);
    } while (places[place] == 0 && bins >= maxBins);
    return place;
  }

  /** Whether no bins would meet each other or these bits. Leaves the places in disorder. */
  private boolean stayApart(int shift, long bits) {
    clearPlaces(shift);
    for (int row = 1; row <= bins; row++) {
      int place = find(cells[WORDS * row + LEAST]);
      if (places[place] != 0) {
        return false;
      }
      places[place] = (char) row;
    }
    return places[find(bits)] == 0;
  }

  // In place: a bin moves only towards the front, onto cells that were already read.
  private void coarsen(int shift) {
    int last = WORDS * bins;
    clearPlaces(shift);
    bins = 0;
    for (int at = WORDS; at <= last; at += WORDS) {
      putAt(find(cells[at + LEAST]), cells[at + LEAST], cells[at + GREATEST], cells[at + COUNT]);
    }
  }

  private void clearPlaces(int shift) {
    Arrays.fill(places, (char) 0);
    leading = -1L << shift;
    spread = GOLDEN_GAMMA >>> shift | 1;
  }
}
