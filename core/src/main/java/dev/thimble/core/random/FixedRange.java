package dev.thimble.core.random;

import dev.thimble.core.bits.PackedArray;
import dev.thimble.core.bits.Words;

/**
 * Exact uniform draws below one bound that is used many times.
 *
 * <p>Spends a few more bits than {@link Draws#uniform} to make a redraw rare, so the processor can
 * run ahead of the draw. Lemire's multiplication, on no more bits than pay. Immutable.
 */
public final class FixedRange {
  /** Bits in the fields of one range. */
  public static final int STATE_BITS = 2 * Long.SIZE + Integer.SIZE;

  // What a mispredicted branch is taken to be worth. Changing it changes every seeded result.
  private static final int REDRAW_PENALTY_BITS = 16;

  private final long bound;
  private final long leastRest;
  private final int width;

  /** Prepares draws from [0, bound). */
  public FixedRange(long bound) {
    if (bound <= 0) {
      throw new IllegalArgumentException("a bound must be positive, not " + bound);
    }
    this.bound = bound;
    int best = PackedArray.widthOf(bound - 1);
    for (int wider = best + 1; wider < Long.SIZE; wider++) {
      if (cost(bound, wider) < cost(bound, best)) {
        best = wider;
      }
    }
    width = best;
    leastRest = (spare(bound, width) << -width) + Long.MIN_VALUE;
  }

  /** The number of possible results. */
  public long bound() {
    return bound;
  }

  /** Draws one number. */
  public long draw(BitSource bits) {
    long fraction;
    do {
      fraction = bits.nextBits(width) << -width;
      // Adding the least long to both sides makes the comparison unsigned.
    } while (fraction * bound + Long.MIN_VALUE < leastRest);
    return Words.multiplyHighUnsigned(fraction, bound);
  }

  private static long spare(long bound, int width) {
    return Long.remainderUnsigned(1L << width, bound);
  }

  private static double cost(long bound, int width) {
    double redraw = Math.scalb((double) spare(bound, width), -width);
    return (width + REDRAW_PENALTY_BITS * redraw) / (1 - redraw);
  }
}
