package dev.thimble.core.table;

import dev.thimble.core.bits.PackedArray;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.FixedRange;
import java.nio.ByteBuffer;

/**
 * The packed weights alone: pick an item, and accept it in proportion to its weight.
 *
 * <p>Where the items are few beside the trials that this would take, it scans them instead.
 */
final class FlatTable extends StoredTable {
  private static final int ITEMS_WORTH_A_TRIAL = 16;

  final PackedArray weights;

  /** A weight times this is its chance of being accepted, in units of 2^-64; 0 to scan. */
  final long scale;

  private final FixedRange candidates;

  FlatTable(PackedArray weights) {
    super(weights.length(), weights.width());
    this.weights = weights;
    Weights checked = Weights.of(weights);
    boolean scans = items() <= ITEMS_WORTH_A_TRIAL * meanTrials(checked);
    scale = scans ? 0 : Long.divideUnsigned(-1L, checked.max());
    candidates = Coin.withCells(items());
  }

  static double meanTrials(Weights weights) {
    return (double) weights.count() * (double) weights.max() / weights.total().doubleValue();
  }

  @Override
  public TableKind kind() {
    return TableKind.MINIMAL;
  }

  @Override
  public int draw(BitSource bits) {
    if (scale == 0) {
      long upper = Runs.upperSum(weights, 0, items());
      return Runs.draw(bits, weights, 0, upper, Runs.lowerSum(weights, 0, items()));
    }
    while (true) {
      long drawn = candidates.draw(bits);
      int item = (int) (drawn >>> Coin.BITS);
      long chance = weights.get(item) * scale;
      if (Coin.wins(bits, drawn, Coin.head(chance), chance)) {
        return item;
      }
    }
  }

  @Override
  long ownBits() {
    return weights.stateBits() + Long.SIZE + FixedRange.STATE_BITS;
  }

  @Override
  void writeBody(ByteBuffer out) {
    out.put((byte) MinimalForms.FLAT);
    weights.save(out);
  }
}
