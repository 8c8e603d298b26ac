package dev.thimble.core.table;

import dev.thimble.core.bits.RankedBits;
import java.util.BitSet;
import java.util.function.IntToLongFunction;

/**
 * Lays out the cells of Bringmann and Larsen, "Succinct Sampling from Discrete Distributions".
 *
 * <p>An owner whose scaled weight is q + f, with f below 1, gets q + 1 cells. The first is marked,
 * and accepts a draw with chance f; the others always accept. The marks up to a cell name its
 * owner.
 */
final class Cells {
  private Cells() {}

  static RankedBits mark(int owners, IntToLongFunction wholeCells) {
    BitSet marks = new BitSet();
    int cells = 0;
    for (int owner = 0; owner < owners; owner++) {
      marks.set(cells);
      cells += 1 + (int) wholeCells.applyAsLong(owner);
    }
    return new RankedBits(marks, cells);
  }

  /** Reads saved marks, which must be those that the saved weights gave. */
  static void check(TableInput in, RankedBits marks) {
    TableInput.require(
        marks.sameBits(RankedBits.read(in.bytes(), marks.length())),
        "its index does not fit its weights");
  }
}
