package dev.thimble.core.table;

import dev.thimble.core.bits.PackedArray;

/**
 * Chooses the form of {@code minimal}, which never holds more than nw bits and a header.
 *
 * <p>After Bringmann and Larsen. Either the mean weight is near the greatest, and no index is
 * needed ({@link FlatTable}), or most weights are narrow, and packing them pays for one ({@link
 * SplitTable}). If the mean is below 2^(w-8), at most a sixteenth of the weights are wider than w -
 * 4 bits, and cutting there saves 0.9 bits an item.
 */
final class MinimalForms {
  static final int FLAT = 0;
  static final int SPLIT = 1;

  // The split form would need about as many trials.
  private static final double FEW_TRIALS = 3;

  private static final double CELL_BITS = 2.25;
  private static final double POSITION_BITS = 2.75;
  private static final int SPLIT_HEADER_BITS = 4096;

  private MinimalForms() {}

  static StoredTable build(Weights weights) {
    int cut = FlatTable.meanTrials(weights) <= FEW_TRIALS ? -1 : cheapestCut(weights);
    return cut < 0 ? new FlatTable(weights.packed()) : SplitTable.of(weights, cut);
  }

  static StoredTable read(TableInput in, int items, int weightBits) {
    return in.oneByte("form", FLAT, SPLIT) == FLAT
        ? new FlatTable(in.packed(items, weightBits))
        : SplitTable.read(in, items, weightBits);
  }

  /** The low width at which the split form is smallest, or -1 if it never fits in nw bits. */
  private static int cheapestCut(Weights weights) {
    int[] ofWidth = new int[Long.SIZE];
    for (int item = 0; item < weights.count(); item++) {
      ofWidth[PackedArray.widthOf(weights.get(item))]++;
    }
    double n = weights.count();
    double least = n * weights.width() - SPLIT_HEADER_BITS;
    int best = -1;
    int wide = 0;
    for (int cut = weights.width() - 1; cut >= 0; cut--) {
      wide += ofWidth[cut + 1];
      double position = SpaceBounds.log2(n / wide) + POSITION_BITS;
      double bits =
          (cut == 0 ? 0 : n * (cut + CELL_BITS))
              + wide * (position + weights.width() - cut + CELL_BITS);
      if (bits < least) {
        least = bits;
        best = cut;
      }
    }
    return best;
  }
}
