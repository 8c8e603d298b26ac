package dev.thimble.core.stream;

import java.nio.ByteBuffer;

/**
 * The slice width q(n) of the frugal sampler, and the search for its next stop.
 *
 * <p>Exactness needs only that q(n) depends on n and k alone, and that n slices fit the pool: q(n)
 * n is at most q(n - 1)(n - 1 - k), times two for each fresh bit. So doubles may choose q, with a
 * margin for their rounding. Early on, when many events are kept, q follows a recurrence. Later it
 * has a closed form within each epoch, which can be searched. The proof is in docs/proofs.md.
 */
final class FrugalSchedule {
  static final int BYTES = 5 * Long.BYTES;

  // From this many events a slot, searching the closed form is faster than the recurrence.
  private static final long DENSE_EVENTS_PER_SLOT = 128;
  private static final double DENSE_MARGIN = 1 - 0x1p-42;
  private static final double DENSE_LEAST_WIDTH = 0x1p44;
  private static final double EPOCH_MARGIN = 0x1p-46;
  private static final long LONGEST_EPOCH = 1L << 46;
  private static final int WIDTH_EXPONENT = 61;

  private final int k;
  // q at the next stop, before fresh bits.
  private double width;
  // The epoch covers the events after start, up to end. Before the first epoch, start is 0.
  private long start;
  private long end;
  private double startWidth;
  private double base;

  FrugalSchedule(int k) {
    this.k = k;
    reset();
  }

  /** Prepares for event k + 1, with an empty pool. */
  void reset() {
    width = DENSE_MARGIN / (k + 1);
    start = 0;
    end = DENSE_EVENTS_PER_SLOT * (k + 1);
    startWidth = 0;
    base = 0;
  }

  /** The fresh bits that the pool needs before the stop; widens q to match. */
  int widenBefore() {
    return width < DENSE_LEAST_WIDTH ? widen() : 0;
  }

  /** The slice width at the current stop. */
  long width() {
    return (long) width;
  }

  /** The fresh bits that the pool needs after the stop at event n, where an epoch may begin. */
  int widenAfter(long n) {
    return n == end ? beginEpoch() : 0;
  }

  /** Moves from the stop at event n to the next event that the pool may not simply ignore. */
  long nextStop(long n, FrugalPool pool) {
    return start == 0 ? recur(n, pool.approximate()) : search(n, pool);
  }

  private int widen() {
    int bits = WIDTH_EXPONENT - Math.getExponent(width);
    width *= Double.longBitsToDouble((long) (Double.MAX_EXPONENT + bits) << 52);
    return bits;
  }

  private int beginEpoch() {
    width = Math.floor(width);
    int bits = widen();
    double order = k + 1.0;
    start = end;
    // The pool shrinks by at most e^5 in an epoch.
    end = start + Math.min(LONGEST_EPOCH, start / Math.max(4, k + 1) * 4);
    startWidth = width;
    base = -order / StrictMath.log1p(-order / (double) (start + 1)) - 0.5;
    return bits;
  }

  /** Whether the stop after event n comes from {@link #recur}, with no fresh bits before it. */
  boolean recursAfter(long n) {
    return start == 0 && n < end;
  }

  /**
   * {@link #nextStop} for a pool that is too low by less than n - k, or by rounding: both are
   * within the margin. May stop a little early, which costs only time, as the pool decides in
   * integers.
   */
  long recur(long after, double pool) {
    double poolAtMost = pool * (1 + 0x1p-40);
    double last = (double) end;
    double n = (double) after;
    double outside = n - k;
    double next = width;
    do {
      n++;
      next *= outside * DENSE_MARGIN / n;
      outside++;
    } while (next * outside > poolAtMost && next >= DENSE_LEAST_WIDTH && n < last);
    width = next;
    return (long) n;
  }

  private long search(long after, FrugalPool pool) {
    long ignored = after;
    long stop = end;
    long probe = Math.max(after + 1, Math.min(end - 1, guess(pool.approximate())));
    for (long stride = 1; stop - ignored > 1; stride = Math.min(2 * stride, LONGEST_EPOCH)) {
      double probeWidth = widthAt(probe);
      if (pool.isBelow((long) probeWidth, probe - k)) {
        ignored = probe;
        probe += stride;
      } else {
        stop = probe;
        width = probeWidth;
        probe -= stride;
      }
      if (probe <= ignored || probe >= stop) {
        probe = ignored + (stop - ignored) / 2;
      }
    }
    if (stop == end) {
      width = widthAt(end);
    }
    return stop;
  }

  // Only a starting point for the search, so it need not be the same on every JVM.
  private long guess(double pool) {
    double shrink = Math.log(startWidth * (double) (start - k) / (pool + 1));
    double gone = Math.min(LONGEST_EPOCH, base * (Math.exp(shrink / k) - 1));
    gone -= EPOCH_MARGIN * gone / (k / (base + gone) + EPOCH_MARGIN);
    return start + (long) gone + 1;
  }

  private double widthAt(long n) {
    double gone = (double) (n - start);
    double shrink = (k + 1.0) * StrictMath.log1p(gone / base) + EPOCH_MARGIN * gone;
    return startWidth * StrictMath.exp(-shrink);
  }

  void save(ByteBuffer out) {
    out.putDouble(width).putLong(start).putLong(end).putDouble(startWidth).putDouble(base);
  }

  void restore(ByteBuffer in) {
    width = in.getDouble();
    start = in.getLong();
    end = in.getLong();
    startWidth = in.getDouble();
    base = in.getDouble();
    Sampler.requireSaved(width > 0 && width < 0x1p62 && start < end, "has a wrong schedule");
  }
}
