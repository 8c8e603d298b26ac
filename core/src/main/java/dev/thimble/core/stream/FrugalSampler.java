package dev.thimble.core.stream;

import dev.thimble.core.random.BitSource;
import java.nio.ByteBuffer;

/**
 * Keeps k events, every k-subset with exactly the same chance, for log2 C(n, k) random bits and
 * about 100 more. Past n = 10^13 the excess grows: about 200 bits at 10^14, and 16,000 at 10^16.
 *
 * <p>Unused randomness stays in a pool, and the position of each evicted item goes back into it.
 * Samples taken at two moments of one window are each uniform, but not independent; the stream must
 * not depend on the sample. Allocates only in the constructor. Not thread-safe.
 */
final class FrugalSampler extends Sampler {
  private final BitSource bits;
  private final FrugalPool pool = new FrugalPool();
  private final FrugalSchedule schedule;
  private final ArrivalOrder order;

  FrugalSampler(SamplerOptions options, BitSource bits) {
    super(options, options.size());
    this.bits = bits;
    schedule = new FrugalSchedule(options.size());
    order = ArrivalOrder.ofSize(options.size());
  }

  @Override
  void decide(long position, Slots slots) {
    int k = size();
    if (position < k) {
      order.append((int) position);
      keep((int) position, position, slots);
      return;
    }
    long n = position + 1;
    pool.grow(bits, schedule.widenBefore());
    int rank = pool.split(schedule.width(), n, k, bits);
    if (rank == FrugalPool.IGNORED) {
      planNextStop(n);
      return;
    }
    int slot = order.remove(rank);
    order.append(slot);
    boolean early = schedule.recursAfter(n);
    if (early) {
      planBeforeTakingBack(n);
    }
    // The evicted event is now any of the n - k outside the sample, each with the same chance.
    pool.takeBack(position(slot) - rank, n - k);
    if (!early) {
      planNextStop(n);
    }
    keep(slot, position, slots);
  }

  private void planNextStop(long n) {
    pool.grow(bits, schedule.widenAfter(n));
    stopAt(schedule.nextStop(n, pool) - 1);
  }

  /**
   * The evicted position adds only the last bits of the pool, so the next stop, and nearly always
   * its rank, can be found without it. In a large sample, the processor then waits for that
   * position and for the next slot at once.
   */
  private void planBeforeTakingBack(long n) {
    int k = size();
    double roughPool = pool.approximate() * (double) (n - k);
    long stop = schedule.recur(n, roughPool);
    stopAt(stop - 1);
    if (k >= ArrivalOrder.LARGE_SIZE) {
      long rank = (long) (roughPool / (double) schedule.width()) - (stop - k);
      order.expect((int) Math.max(0, Math.min(k - 1, rank)));
    }
  }

  @Override
  public int select(int[] chosen) {
    return selectFirst((int) Math.min(seen(), size()), chosen);
  }

  @Override
  void resetOwn() {
    pool.clear();
    schedule.reset();
    order.clear();
  }

  @Override
  long ownStateBits() {
    return (FrugalPool.BYTES + FrugalSchedule.BYTES + Integer.BYTES) * 8L + order.stateBits();
  }

  @Override
  int ownSavedBytes() {
    return FrugalPool.BYTES + FrugalSchedule.BYTES + order.savedBytes();
  }

  @Override
  void saveOwn(ByteBuffer out) {
    pool.save(out);
    schedule.save(out);
    order.save(out);
  }

  @Override
  void restoreOwn(ByteBuffer in) {
    pool.restore(in);
    schedule.restore(in);
    order.restore(in);
  }
}
