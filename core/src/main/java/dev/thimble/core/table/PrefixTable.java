package dev.thimble.core.table;

import dev.thimble.core.bits.PackedArray;
import dev.thimble.core.random.BitSource;
import java.nio.ByteBuffer;

/** Running sums, searched for each draw ({@code prefix}) or merged with many ({@code batch}). */
final class PrefixTable extends StoredTable {
  final PrefixSums sums;
  private final boolean batch;

  private PrefixTable(int weightBits, PrefixSums sums, boolean batch) {
    super(sums.heads().length(), weightBits);
    this.sums = sums;
    this.batch = batch;
  }

  static PrefixTable of(Weights weights, boolean batch) {
    return new PrefixTable(weights.width(), PrefixSums.of(weights), batch);
  }

  static PrefixTable read(TableInput in, int items, int weightBits, boolean batch) {
    return new PrefixTable(weightBits, PrefixSums.read(in, items), batch);
  }

  @Override
  public TableKind kind() {
    return batch ? TableKind.BATCH : TableKind.PREFIX;
  }

  @Override
  public int draw(BitSource bits) {
    return sums.draw(bits);
  }

  @Override
  public void drawMany(BitSource bits, long[] items, int count) {
    // A pass over all the sums does not pay for a few draws.
    if (!batch || count < items() / Integer.SIZE) {
      super.drawMany(bits, items, count);
      return;
    }
    for (int i = 0; i < count; i++) {
      items[i] = sums.points().draw(bits);
    }
    PackedArray heads = sums.heads();
    sort(items, 0, count, heads.width() - 1);
    int first = 0;
    for (int i = 0; i < count; i++) {
      while (heads.get(first) < items[i]) {
        first++;
      }
      items[i] = sums.settle(bits, items[i], first);
    }
  }

  @Override
  long ownBits() {
    return sums.stateBits() + Byte.SIZE;
  }

  @Override
  void writeBody(ByteBuffer out) {
    sums.write(out);
  }

  // A radix sort in place, from the given bit down. Arrays.sort may allocate.
  private static void sort(long[] points, int from, int to, int bit) {
    if (to - from < 2 || bit < 0) {
      return;
    }
    int split = from;
    for (int i = from; i < to; i++) {
      long point = points[i];
      points[i] = points[split];
      points[split] = point;
      split += (int) (~point >>> bit) & 1;
    }
    sort(points, from, split, bit - 1);
    sort(points, split, to, bit - 1);
  }
}
