package dev.thimble.core.stream;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;
import java.nio.ByteBuffer;

/**
 * Keeps k events, every k-subset with exactly the same chance, and spends random bits to save time:
 * about 100 for each of the k ln(n/k) events that it keeps.
 *
 * <p>As in the textbook reservoir, event n takes a uniform slot with chance k/n. Only candidates
 * are asked, which come with chance 2^-j, the least such chance that is k/n or more. The gaps
 * between them are drawn exactly, in integers. The proof is in docs/proofs.md. Allocates only in
 * the constructor. Not thread-safe.
 */
final class FastSampler extends Sampler {
  private static final int UNPLANNED = -1;
  private static final int MOST_LANE_BITS = 4;

  private final BitSource bits;
  private final int wordBits;
  // The slot that the event at the next stop takes.
  private int slot = UNPLANNED;

  FastSampler(SamplerOptions options, BitSource bits) {
    this(options, bits, Integer.SIZE);
  }

  /** Any word of 2 to 32 bits is exact; a short one lets a test walk every bit string. */
  FastSampler(SamplerOptions options, BitSource bits, int wordBits) {
    super(options, options.size());
    this.bits = bits;
    this.wordBits = wordBits;
  }

  @Override
  void decide(long position, Slots slots) {
    if (position < size()) {
      keep((int) position, position, slots);
    } else if (slot != UNPLANNED || planFrom(position) == position) {
      int taken = slot;
      planFrom(position + 1);
      keep(taken, position, slots);
    }
  }

  /** Finds the first event to keep from {@code start} on, and its slot; returns its position. */
  private long planFrom(long start) {
    long k = size();
    long position = start;
    for (; position < maxEvents(); position++) {
      int level = Long.numberOfLeadingZeros(k) - Long.numberOfLeadingZeros(position + 1);
      level -= (int) ((position + 1 - (k << level)) >>> 63);
      position += gap(level, maxEvents() - position);
      if (position == maxEvents()) {
        break;
      }
      long chosen = below(position + 1) >>> level;
      if (chosen < k) {
        slot = (int) chosen;
        break;
      }
    }
    stopAt(position);
    return position;
  }

  /** Events before the next candidate, if each is one with chance 2^-level; at most the limit. */
  long gap(int level, long limit) {
    if (level == 0) {
      return 0;
    }
    boolean inLanes = level <= MOST_LANE_BITS && 2 * level <= wordBits;
    return Math.min(limit, inLanes ? gapByLanes(level, limit) : gapByBlocks(level, limit));
  }

  // Each event has a lane of bits in a word, and is a candidate if they are all zero.
  private long gapByLanes(int level, long limit) {
    long everyLane =
        switch (level) {
          case 1 -> 0xFFFFFFFFL;
          case 2 -> 0x55555555L;
          case 3 -> 0x49249249L;
          default -> 0x11111111L;
        };
    long tops = (everyLane << (level - 1)) & ((1L << wordBits) - 1);
    long gap = 0;
    long zeros;
    do {
      long word = bits.nextBits(wordBits);
      // A borrow may also mark lanes above the first zero one, but none below it.
      zeros = (word - everyLane) & ~word & tops;
      gap += Long.bitCount(tops & (Long.lowestOneBit(zeros) - 1));
    } while (zeros == 0 && gap < limit);
    return gap;
  }

  // Of the next 2^level events, a uniform one is named. It is the first candidate if none comes
  // before it; with the chance that is left over, the block has no candidate.
  private long gapByBlocks(int level, long limit) {
    long gap = 0;
    for (; gap < limit; gap += 1L << level) {
      long offset = bits.nextBits(level);
      if (noCandidateIn(offset, level)) {
        return gap + offset;
      }
    }
    return gap;
  }

  // True with chance (1 - 2^-level)^events, whose series alternates: there is a coin for the ratio
  // of each term to the last, and an even number of them succeed with just that chance.
  private boolean noCandidateIn(long events, int level) {
    int term = 1;
    while (bits.nextBits(level) <= events - term && Draws.uniform(bits, term) == 0) {
      term++;
    }
    return (term & 1) == 1;
  }

  // Lemire's multiplication, which wastes bits but hardly ever takes a branch.
  private long below(long bound) {
    long words = 1L << wordBits;
    if (bound > words) {
      return Draws.uniform(bits, bound);
    }
    while (true) {
      long product = bits.nextBits(wordBits) * bound;
      long low = product & (words - 1);
      if (low >= bound || low >= words % bound) {
        return product >>> wordBits;
      }
    }
  }

  @Override
  public int select(int[] chosen) {
    return selectFirst((int) Math.min(seen(), size()), chosen);
  }

  @Override
  void resetOwn() {
    slot = UNPLANNED;
  }

  @Override
  long ownStateBits() {
    return 2 * Integer.SIZE;
  }

  @Override
  int ownSavedBytes() {
    return Integer.BYTES;
  }

  @Override
  void saveOwn(ByteBuffer out) {
    out.putInt(slot);
  }

  @Override
  void restoreOwn(ByteBuffer in) {
    slot = in.getInt();
    requireSaved(slot >= UNPLANNED && slot < size(), "plans to fill a slot that it lacks");
  }
}
