package dev.thimble.core.stream;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;
import java.nio.ByteBuffer;

/**
 * Keeps k events, every k-subset with exactly the same chance, and spends random bits to save time:
 * about 100 for each of the k ln(n/k) events that it keeps.
 *
 * <p>As in the textbook reservoir, event n takes a uniform slot with chance k/n. Only candidates
 * are asked, which come with a binary fraction as their chance, a little above k/n. While they are
 * dense, a word of them is marked at once; later the gaps between them are drawn. All of it is in
 * integers, and the proof is in docs/proofs.md. Allocates only in the constructor. Not thread-safe.
 */
class FastSampler extends Sampler {
  private static final int UNPLANNED = -1;
  private static final long NO_MARKS = 1;

  private final BitSource bits;

  // The slot that the event at the next stop takes.
  private int slot = UNPLANNED;
  // A bit for each event after the last candidate, from the low end, and a one above them.
  private long marks = NO_MARKS;
  // An event is a candidate with chance odds / 2^level.
  private int odds = 1;
  private int level;

  FastSampler(SamplerOptions options, BitSource bits) {
    super(options, options.size());
    this.bits = bits;
  }

  /** Any word of 1 to 32 bits is exact; a short one lets a test walk every bit string. */
  int wordBits() {
    return Integer.SIZE;
  }

  /** The binary digits in the chance of a mark, which a test may also shorten. */
  int digits() {
    return 7;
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
    long position = start;
    for (; (position = candidateFrom(position)) < maxEvents(); position++) {
      long chosen = below((position + 1) * odds) >>> level;
      if (chosen < size()) {
        slot = (int) chosen;
        break;
      }
    }
    stopAt(position);
    return position;
  }

  private long candidateFrom(long start) {
    long position = start;
    while ((marks & (marks - 1)) == 0) {
      position += Long.numberOfTrailingZeros(marks);
      marks = NO_MARKS;
      long n = position + 1;
      if (n > maxEvents() || n >> (digits() / 2 + 1) >= size()) {
        return position + sparseGap(n);
      }
      level = digits();
      odds = (int) ((((long) size() << level) - 1) / n + 1);
      marks = markWord();
    }
    int passed = Long.numberOfTrailingZeros(marks);
    marks >>>= passed + 1;
    return position + passed;
  }

  // Each digit of the chance, from its last, halves either the chance of a mark or that of none.
  private long markWord() {
    long end = 1L << wordBits();
    long word = end - 1;
    for (int digit = 0; digit < level; digit++) {
      long coins = bits.nextBits(wordBits());
      word = (word & coins) | ((word | coins) & -((odds - 1) >> digit & 1));
    }
    return end | word;
  }

  private long sparseGap(long n) {
    odds = 1;
    level = Long.numberOfLeadingZeros(size()) - Long.numberOfLeadingZeros(n);
    level -= (int) ((n - ((long) size() << level)) >>> 63);
    return gap(level, maxEvents() - n + 1);
  }

  /**
   * Events before the next candidate, if each is one with chance 2^-level; it may pass the limit.
   *
   * <p>Of the next 2^level events, a uniform one is named. It is the first candidate if none comes
   * before it; with the chance that is left over, the block has no candidate.
   */
  long gap(int level, long limit) {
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
    long words = 1L << wordBits();
    if (bound > words) {
      return Draws.uniform(bits, bound);
    }
    while (true) {
      long product = bits.nextBits(wordBits()) * bound;
      long low = product & (words - 1);
      if (low >= bound || low >= words % bound) {
        return product >>> wordBits();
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
    marks = NO_MARKS;
    odds = 1;
  }

  @Override
  long ownStateBits() {
    return Long.SIZE + 3 * Integer.SIZE;
  }

  @Override
  int ownSavedBytes() {
    return Long.BYTES + 2 * Integer.BYTES;
  }

  @Override
  void saveOwn(ByteBuffer out) {
    out.putInt(slot).putLong(marks).putInt(odds);
  }

  @Override
  void restoreOwn(ByteBuffer in) {
    slot = in.getInt();
    marks = in.getLong();
    odds = in.getInt();
    level = digits();
    requireSaved(marks > 0 && odds > 0 && odds <= 1 << digits(), "has a wrong plan");
    requireSaved(slot >= UNPLANNED && slot < size(), "plans to fill a slot that it lacks");
  }
}
