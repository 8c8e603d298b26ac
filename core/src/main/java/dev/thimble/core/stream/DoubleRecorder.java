package dev.thimble.core.stream;

import dev.thimble.core.estimate.Census;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.random.SystemBits;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;

/**
 * Summarises values from any number of threads, one interval after another.
 *
 * <p>Every value is in exactly one {@link #drain}. A writer never waits, neither for a drain nor
 * for another writer: it takes a lane that is free, and adds one if none is. So there are about as
 * many lanes as there have been writers at one moment, each with two {@link DoubleSummary}s.
 * Offering allocates only on a thread's first call, and for a new lane. Thread-safe.
 *
 * <p>Writers cannot share a source of bits without waiting. So the constructor draws one 64-bit
 * seed, and every summary has its own stream of {@link SeededBits} from that.
 */
public final class DoubleRecorder {
  // A lane's turn has a cache line to itself, in the middle of so many words.
  private static final int PADDED_WORDS = 16;
  private static final int TURN = PADDED_WORDS / 2;

  private final int size;
  private final int bins;
  private final long seed;
  private final AtomicLong streams = new AtomicLong();
  private final AtomicReference<Lane[]> lanes;
  private final Object draining = new Object();

  // The lane that a thread used last. It holds no lane itself, so threads keep no recorder alive.
  @SuppressWarnings("ThreadLocalUsage")
  private final ThreadLocal<int[]> lastLane = ThreadLocal.withInitial(() -> new int[1]);

  private final class Lane {
    // Rises by 1 when a writer enters, and again when it leaves, so it is odd while in use.
    final AtomicLongArray turn = new AtomicLongArray(PADDED_WORDS);
    volatile DoubleSummary active = DoubleSummary.fast(size, bins, newBits());
    DoubleSummary spare = DoubleSummary.fast(size, bins, newBits());
  }

  /** Keeps {@code size} values and {@link Census#DEFAULT_BINS} bins, with {@link SystemBits}. */
  public DoubleRecorder(int size) {
    this(size, Census.DEFAULT_BINS, new SystemBits());
  }

  /** Keeps {@code size} values and at most {@code bins} bins. Does not hold on to {@code bits}. */
  public DoubleRecorder(int size, int bins, BitSource bits) {
    this.size = size;
    this.bins = bins;
    seed = bits.nextBits(Long.SIZE);
    lanes = new AtomicReference<>(new Lane[] {new Lane()});
  }

  /**
   * Offers one value.
   *
   * @throws IllegalArgumentException if it is not finite; nothing changes then
   */
  public void offer(double value) {
    Lane lane = enter();
    try {
      lane.active.offer(value);
    } finally {
      leave(lane);
    }
  }

  /** Offers a value {@code count} times, as {@link DoubleSummary#offer(double, long)} does. */
  public void offer(double value, long count) {
    Lane lane = enter();
    try {
      lane.active.offer(value, count);
    } finally {
      leave(lane);
    }
  }

  /**
   * Returns a new summary of all values since the last drain, which the caller then owns. It holds
   * every offer that returned before this call. Waits for writers that are inside an offer.
   */
  public DoubleSummary drain() {
    synchronized (draining) {
      Lane[] all = lanes();
      // All are swapped before any is merged, so that the interval ends at nearly one moment.
      for (Lane lane : all) {
        DoubleSummary full = lane.active;
        lane.active = lane.spare;
        lane.spare = full;
      }
      DoubleSummary interval = new DoubleSummary(size, bins, newBits());
      for (Lane lane : all) {
        // A writer that enters after this read sees the new summary. One that is inside may not.
        long turn = lane.turn.get(TURN);
        while (turn % 2 != 0 && lane.turn.get(TURN) == turn) {
          LockSupport.parkNanos(1000);
        }
        interval.merge(lane.spare);
        lane.spare.reset();
      }
      return interval;
    }
  }

  private Lane enter() {
    int[] last = lastLane.get();
    Lane lane = lanes()[last[0]];
    return tryEnter(lane) ? lane : enterAnother(last);
  }

  private Lane enterAnother(int[] last) {
    while (true) {
      Lane[] all = lanes();
      for (int tried = 0; tried < all.length; tried++) {
        last[0] = (last[0] + 1) % all.length;
        if (tryEnter(all[last[0]])) {
          return all[last[0]];
        }
      }
      Lane[] more = Arrays.copyOf(all, all.length + 1);
      more[all.length] = new Lane();
      // If this fails, another writer has just added a lane. Either way the new one is tried first.
      lanes.compareAndSet(all, more);
      last[0] = all.length - 1;
    }
  }

  private Lane[] lanes() {
    return Objects.requireNonNull(lanes.get());
  }

  private static boolean tryEnter(Lane lane) {
    long turn = lane.turn.getOpaque(TURN);
    return turn % 2 == 0 && lane.turn.compareAndSet(TURN, turn, turn + 1);
  }

  private static void leave(Lane lane) {
    lane.turn.setRelease(TURN, lane.turn.getPlain(TURN) + 1);
  }

  private BitSource newBits() {
    return new SeededBits(seed, streams.getAndIncrement());
  }
}
