package dev.thimble.core.table;

import java.nio.ByteBuffer;

/** What every table has: the shape of its weights, and a stored form. */
abstract non-sealed class StoredTable implements WeightedTable {
  private final int items;
  private final int weightBits;

  StoredTable(int items, int weightBits) {
    this.items = items;
    this.weightBits = weightBits;
  }

  @Override
  public final int items() {
    return items;
  }

  @Override
  public double error() {
    return 0;
  }

  @Override
  public final long stateBits() {
    return 2 * Integer.SIZE + ownBits();
  }

  @Override
  public long boundBits() {
    return SpaceBounds.exact(items, weightBits);
  }

  @Override
  public final ByteBuffer save() {
    return TableFile.write(this);
  }

  /** The width of the greatest weight. */
  final int weightBits() {
    return weightBits;
  }

  /** Bits in the subclass's fields and arrays. */
  abstract long ownBits();

  /** Writes what follows the header, which is never more than the state. */
  abstract void writeBody(ByteBuffer out);
}
