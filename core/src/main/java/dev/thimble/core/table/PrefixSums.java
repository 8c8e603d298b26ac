package dev.thimble.core.table;

import dev.thimble.core.bits.PackedArray;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.FixedRange;
import java.nio.ByteBuffer;

/**
 * Running sums of any width, each cut into a head of about log2(n) + 6 bits and a tail.
 *
 * <p>A draw names the head of a point. Only when a sum has the same head are the point's other bits
 * drawn and the tails read.
 */
record PrefixSums(PackedArray heads, PackedArray tails, FixedRange points) {
  private static final int MAX_TAIL_BITS = 62;
  private static final int MAX_HEAD_BITS = 40;

  static PrefixSums of(Weights weights) {
    int headBits = PackedArray.widthOf(weights.count()) + Coin.BITS;
    int tailBits = Math.max(0, weights.total().bitLength() - headBits);
    PackedArray heads = new PackedArray(weights.count(), weights.total().bitLength() - tailBits);
    PackedArray tails = new PackedArray(weights.count(), tailBits);
    long mask = (1L << tailBits) - 1;
    long head = 0;
    long tail = 0;
    for (int i = 0; i < weights.count(); i++) {
      tail += weights.get(i);
      head += tail >>> tailBits;
      tail &= mask;
      heads.set(i, head);
      tails.set(i, tail);
    }
    return over(heads, tails);
  }

  static PrefixSums read(TableInput in, int count) {
    int headBits = in.oneByte("head width", 1, MAX_HEAD_BITS);
    int tailBits = in.oneByte("tail width", 0, MAX_TAIL_BITS);
    PackedArray heads = in.packed(count, headBits);
    PackedArray tails = in.packed(count, tailBits);
    for (int i = 1; i < count; i++) {
      long rise = heads.get(i) - heads.get(i - 1);
      TableInput.require(rise > 0 || rise == 0 && tails.get(i) >= tails.get(i - 1), "a sum falls");
    }
    TableInput.require(heads.get(count - 1) > 0, "its total is too small");
    return over(heads, tails);
  }

  int draw(BitSource bits) {
    long head = points.draw(bits);
    return settle(bits, head, firstHeadFrom(head));
  }

  /** The item of a point, given the first sum whose head is at least the point's. */
  int settle(BitSource bits, long head, int first) {
    return heads.get(first) > head ? first : breakTie(bits, head, first);
  }

  long stateBits() {
    return heads.stateBits() + tails.stateBits() + FixedRange.STATE_BITS;
  }

  void write(ByteBuffer out) {
    out.put((byte) heads.width()).put((byte) tails.width());
    heads.save(out);
    tails.save(out);
  }

  private int firstHeadFrom(long head) {
    int first = 0;
    for (int span = heads.length(); span > 1; ) {
      int half = span >>> 1;
      // Arithmetic, as a branch here would be mispredicted half of the time.
      first += half & (int) ((heads.get(first + half - 1) - head) >> 63);
      span -= half;
    }
    return first;
  }

  private int breakTie(BitSource bits, long head, int firstTied) {
    long tail = bits.nextBits(tails.width());
    int first = firstTied;
    for (int end = heads.length(); first < end; ) {
      int middle = (first + end) >>> 1;
      if (heads.get(middle) == head && tails.get(middle) <= tail) {
        first = middle + 1;
      } else {
        end = middle;
      }
    }
    // A point past the total is drawn again.
    return first < heads.length() ? first : draw(bits);
  }

  private static PrefixSums over(PackedArray heads, PackedArray tails) {
    int last = heads.length() - 1;
    return new PrefixSums(
        heads, tails, new FixedRange(heads.get(last) + Long.signum(tails.get(last))));
  }
}
