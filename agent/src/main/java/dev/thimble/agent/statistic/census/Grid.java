package dev.thimble.agent.statistic.census;

import dev.thimble.agent.item.Items;
import dev.thimble.core.codec.ColumnCodec;
import java.util.List;

/**
 * The cells that a fitted census snaps its bins to, so that a bin's ends need not be sent. A cell
 * holds the doubles that share all but their low bits, and its key is those bits in sorted order.
 *
 * @param shift the low bits that a cell ignores
 * @param fineShift those that an end ignores which is sent all the same
 * @param decimals every end has at most so many, which narrows a cell's range; -1 if that is not so
 * @param min the least value, which no cell reaches below
 * @param max the greatest
 */
record Grid(int shift, int fineShift, int decimals, double min, double max) {
  static final int MAX_SHIFT = 62;

  /** The grid for these bins, with as few decimals as they allow. */
  static Grid of(List<Bin> bins, int shift, int fineShift) {
    double[] ends = new double[2 * bins.size()];
    double max = bins.get(0).high();
    for (int i = 0; i < bins.size(); i++) {
      ends[2 * i] = bins.get(i).low();
      ends[2 * i + 1] = bins.get(i).high();
      max = Math.max(max, bins.get(i).high());
    }
    double min = bins.get(0).low();
    int decimals = ColumnCodec.decimalsOf(ends);
    boolean roundsSafely = Math.max(-min, max) * Math.pow(10, decimals) < 0x1p50;
    return new Grid(shift, fineShift, roundsSafely ? decimals : -1, min, max);
  }

  static long keyOf(double value, int shift) {
    return Items.flipNegative(Double.doubleToLongBits(value + 0.0)) >> shift;
  }

  /** The double whose key at shift 0 is this. */
  static double valueOf(long key) {
    return Double.longBitsToDouble(Items.flipNegative(key)) + 0.0;
  }

  /** The least that a bin's end in this cell can be. */
  double floor(long key, int cellShift) {
    return inward(key << cellShift, 1);
  }

  /** The most that it can be. */
  double ceiling(long key, int cellShift) {
    return inward(key << cellShift | (1L << cellShift) - 1, -1);
  }

  /** The bin, widened to cells; an end that is to be {@code fine} only to a fine cell. */
  Bin snap(Bin bin, boolean fineLow, boolean fineHigh) {
    int lowShift = fineLow ? fineShift : shift;
    int highShift = fineHigh ? fineShift : shift;
    return new Bin(
        floor(keyOf(bin.low(), lowShift), lowShift),
        ceiling(keyOf(bin.high(), highShift), highShift),
        bin.count());
  }

  // The nearest value with few enough decimals, at the edge or beyond it in this direction.
  private double inward(long edgeKey, int direction) {
    double edge = valueOf(Math.max(keyOf(min, 0), Math.min(keyOf(max, 0), edgeKey)));
    if (decimals < 0) {
      return edge;
    }
    double power = Math.pow(10, decimals);
    double steps = Math.rint(edge * power) - direction;
    while (direction * (steps / power) < direction * edge) {
      steps += direction;
    }
    return steps / power + 0.0;
  }
}
