package dev.thimble.agent.statistic.census;

import dev.thimble.agent.statistic.Totals;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import dev.thimble.core.codec.ColumnCodec;
import dev.thimble.core.estimate.Census;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * A loose census as bits; {@code docs/formats.md} has the layout. A plain bin is one whole cell,
 * and costs about a byte: the gap from the last cell, and its count as a step from the last count.
 */
final class LooseCodec {
  private static final int SHIFT_BITS = 6;
  private static final int DECIMALS_BITS = 4;

  private LooseCodec() {}

  /** The first count is 0, where a whole census has its number of bins. */
  static void write(ByteWriter out, List<Bin> bins, Grid grid) {
    int shift = grid.shift();
    out.count(0)
        .bits(shift, SHIFT_BITS)
        .bits(grid.fineShift(), SHIFT_BITS)
        .bits(grid.decimals() + 1L, DECIMALS_BITS);
    long key = Grid.keyOf(grid.min(), shift) - 1;
    long count = 0;
    int plainLeft = -1;
    for (int i = 0; i < bins.size(); i++) {
      if (plainLeft < 0) {
        plainLeft = plainRun(bins, i, key, grid);
        out.code(plainLeft, 1);
      }
      Bin bin = bins.get(i);
      long lowKey = Grid.keyOf(bin.low(), shift);
      if (plainLeft-- > 0) {
        out.code(lowKey - key - 1, 0);
      } else {
        long highKey = Grid.keyOf(bin.high(), shift);
        out.code(lowKey - key, 0).code(highKey - lowKey, 0);
        writeEnd(out, bin.low(), grid.floor(lowKey, shift), grid);
        writeEnd(out, bin.high(), grid.ceiling(highKey, shift), grid);
      }
      long step = bin.count() - count;
      out.code(step << 1 ^ step >> 63, orderAfter(count));
      key = lowKey;
      count = bin.count();
    }
  }

  /** Reads all but the first count. The bins end when they hold every event. */
  static LooseCensus read(ByteReader in, Totals totals) {
    Grid grid =
        new Grid(
            (int) in.bits(SHIFT_BITS),
            (int) in.bits(SHIFT_BITS),
            (int) in.bits(DECIMALS_BITS) - 1,
            totals.min(),
            totals.max());
    int shift = grid.shift();
    ByteReader.require(
        grid.fineShift() <= shift
            && shift <= Grid.MAX_SHIFT
            && totals.min() <= totals.max()
            && grid.decimals() <= ColumnCodec.MOST_DECIMALS
            && (grid.decimals() < 0
                || Math.max(-totals.min(), totals.max()) * Math.pow(10, grid.decimals()) < 0x1p50),
        "its census has no valid grid");
    List<Bin> bins = new ArrayList<>();
    long key = Grid.keyOf(grid.min(), shift) - 1;
    long count = 0;
    long plainLeft = -1;
    for (long left = totals.seen(); left > 0; left -= count) {
      plainLeft = plainLeft < 0 ? in.code(1) : plainLeft;
      boolean plain = plainLeft-- > 0;
      key += in.code(0) + (plain ? 1 : 0);
      long highKey = plain ? key : key + in.code(0);
      double low =
          plain || in.bits(1) == 0
              ? grid.floor(key, shift)
              : grid.floor(readFineKey(in, key, grid), grid.fineShift());
      double high =
          plain || in.bits(1) == 0
              ? grid.ceiling(highKey, shift)
              : grid.ceiling(readFineKey(in, highKey, grid), grid.fineShift());
      long step = in.code(orderAfter(count));
      count += step >>> 1 ^ -(step & 1);
      ByteReader.require(
          count > 0 && bins.size() < Census.MAX_BINS, "a bin of its census cannot be true");
      bins.add(new Bin(low, high, count));
    }
    Collections.sort(bins);
    return new LooseCensus(bins, grid, 0, LooseCensus.Ends.AS_GIVEN);
  }

  // How many bins from here on are each one whole cell, above that of the bin before.
  private static int plainRun(List<Bin> bins, int from, long keyBefore, Grid grid) {
    int end = from;
    for (long last = keyBefore; end < bins.size(); end++) {
      Bin bin = bins.get(end);
      long key = Grid.keyOf(bin.low(), grid.shift());
      if (key == last
          || bin.low() != grid.floor(key, grid.shift())
          || bin.high() != grid.ceiling(key, grid.shift())) {
        break;
      }
      last = key;
    }
    return end - from;
  }

  private static void writeEnd(ByteWriter out, double end, double ofCell, Grid grid) {
    out.bits(end == ofCell ? 0 : 1, 1);
    if (end != ofCell) {
      out.bits(Grid.keyOf(end, grid.fineShift()), grid.shift() - grid.fineShift());
    }
  }

  private static long readFineKey(ByteReader in, long key, Grid grid) {
    int width = grid.shift() - grid.fineShift();
    return key << width | in.bits(width);
  }

  // Neighbouring counts tend to differ by a quarter or so.
  private static int orderAfter(long count) {
    return Math.max(0, Long.SIZE - Long.numberOfLeadingZeros(count) - 2);
  }
}
