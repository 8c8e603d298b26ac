package dev.thimble.core.table;

import dev.thimble.core.bits.PackedArray;
import dev.thimble.core.bits.RankedBits;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;
import java.math.BigInteger;
import java.nio.ByteBuffer;

/**
 * {@code succinct} with {@link Cells} for groups of items, whose sums are added up at each draw.
 *
 * <p>For groups of G, the index takes at most 2.25/G bits an item and a draw takes O(G) time.
 */
final class GroupedTable extends StoredTable {
  final PackedArray weights;
  final RankedBits marks;
  final int group;

  /** A cell stands for 2^unitBits of weight; negative if there is less weight than groups. */
  final int unitBits;

  private GroupedTable(PackedArray weights, int group) {
    super(weights.length(), weights.width());
    this.weights = weights;
    this.group = group;
    int groups = (items() - 1) / group + 1;
    BigInteger total = Weights.of(weights).total();
    int unit = total.bitLength() - PackedArray.widthOf(groups);
    unitBits = total.shiftRight(unit).longValue() < groups ? unit : unit + 1;
    marks = Cells.mark(groups, g -> sum(g).shiftRight(unitBits).longValue());
  }

  static GroupedTable of(Weights weights, int group) {
    return new GroupedTable(weights.packed(), group);
  }

  static GroupedTable read(TableInput in, int items, int weightBits, int group) {
    GroupedTable table = new GroupedTable(in.packed(items, weightBits), group);
    Cells.check(in, table.marks);
    return table;
  }

  @Override
  public TableKind kind() {
    return TableKind.SUCCINCT;
  }

  @Override
  public int draw(BitSource bits) {
    while (true) {
      int cell = (int) Draws.uniform(bits, marks.length());
      int from = (marks.onesThrough(cell) - 1) * group;
      long upper = Runs.upperSum(weights, from, end(from));
      long lower = Runs.lowerSum(weights, from, end(from));
      if (marks.get(cell) == 0 || acceptsFirstCell(bits, upper, lower)) {
        return Runs.draw(bits, weights, from, upper, lower);
      }
    }
  }

  @Override
  long ownBits() {
    return weights.stateBits() + marks.stateBits() + 2 * Integer.SIZE;
  }

  @Override
  void writeBody(ByteBuffer out) {
    out.putInt(group);
    weights.save(out);
    marks.save(out);
  }

  // The chance is the sum's bits below the unit, read as a binary fraction.
  private boolean acceptsFirstCell(BitSource bits, long upper, long lower) {
    for (int place = unitBits - 1; place >= 0; place--) {
      long digit = (place < Integer.SIZE ? lower >>> place : upper >>> (place - Integer.SIZE)) & 1;
      if (bits.nextBit() != digit) {
        return digit == 1;
      }
    }
    return false;
  }

  private BigInteger sum(int index) {
    int from = index * group;
    return Runs.join(
        Runs.upperSum(weights, from, end(from)), Runs.lowerSum(weights, from, end(from)));
  }

  private int end(int from) {
    return from + Math.min(group, items() - from);
  }
}
