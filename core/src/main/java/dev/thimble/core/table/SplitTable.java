package dev.thimble.core.table;

import dev.thimble.core.bits.EliasFano;
import dev.thimble.core.random.BitSource;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Weights cut in two: a table of everyone's low bits, and one of the high bits of the few that have
 * any. A draw chooses a table in proportion to its total, and draws from that.
 */
final class SplitTable extends StoredTable {
  /** Null when all the low bits are zero. */
  final @Nullable CellTable lows;

  final WideChance lowShare;
  final CellTable highs;
  final EliasFano wideItems;
  private final int cut;

  private SplitTable(
      int items, int cut, @Nullable CellTable lows, CellTable highs, EliasFano wideItems) {
    super(items, cut + highs.weightBits());
    this.cut = cut;
    this.lows = lows;
    this.highs = highs;
    this.wideItems = wideItems;
    BigInteger lowTotal = lows == null ? BigInteger.ZERO : lows.total();
    lowShare = WideChance.of(lowTotal, highs.total().shiftLeft(cut).add(lowTotal));
  }

  static SplitTable of(Weights weights, int cut) {
    int n = weights.count();
    long mask = (1L << cut) - 1;
    int[] wide = IntStream.range(0, n).filter(i -> weights.get(i) > mask).toArray();
    boolean anyLow = IntStream.range(0, n).anyMatch(i -> (weights.get(i) & mask) != 0);
    return new SplitTable(
        n,
        cut,
        anyLow ? CellTable.exact(Weights.of(n, i -> weights.get(i) & mask)) : null,
        CellTable.exact(Weights.of(wide.length, i -> weights.get(wide[i]) >>> cut)),
        EliasFano.of(wide.length, n - 1, Arrays.stream(wide).asLongStream().iterator()::nextLong));
  }

  static SplitTable read(TableInput in, int items, int weightBits) {
    int cut = in.oneByte("cut", 0, weightBits - 1);
    int lowBits = in.oneByte("low width", 0, cut);
    int wide = in.fourBytes("count of wide weights", 1, items);
    CellTable lows = lowBits == 0 ? null : CellTable.readExact(in, items, lowBits);
    CellTable highs = CellTable.readExact(in, wide, weightBits - cut);
    return new SplitTable(items, cut, lows, highs, EliasFano.read(in.bytes(), wide, items - 1));
  }

  @Override
  public TableKind kind() {
    return TableKind.MINIMAL;
  }

  @Override
  public int draw(BitSource bits) {
    if (lows != null && lowShare.toss(bits)) {
      return lows.draw(bits);
    }
    return (int) wideItems.get(highs.draw(bits));
  }

  @Override
  long ownBits() {
    long lowBits = lows == null ? 0 : lows.stateBits();
    return lowBits
        + highs.stateBits()
        + wideItems.stateBits()
        + WideChance.STATE_BITS
        + Integer.SIZE;
  }

  @Override
  void writeBody(ByteBuffer out) {
    out.put((byte) MinimalForms.SPLIT).put((byte) cut);
    out.put((byte) (lows == null ? 0 : lows.weightBits())).putInt(highs.items());
    if (lows != null) {
      lows.writeArrays(out);
    }
    highs.writeArrays(out);
    wideItems.save(out);
  }
}
