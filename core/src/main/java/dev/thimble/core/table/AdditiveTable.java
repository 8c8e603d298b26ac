package dev.thimble.core.table;

import dev.thimble.core.bits.EliasFano;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.util.function.LongSupplier;

/**
 * Deals ceil(1 / error) equal cells to the items, and draws a cell.
 *
 * <p>The running share of each item is rounded to the nearest cell. So the chance of any run of
 * neighbouring items is within the error too, and a weight of zero gets no cell. What is coded is
 * the shorter list: the item of each cell, or the running count of cells at each item.
 */
final class AdditiveTable extends StoredTable {
  private static final long MAX_CELLS = 1L << 60;

  final EliasFano coded;
  final long cells;

  private AdditiveTable(int items, int weightBits, long cells, EliasFano coded) {
    super(items, weightBits);
    this.cells = cells;
    this.coded = coded;
  }

  static AdditiveTable of(Weights weights, double error) {
    long cells =
        BigDecimal.ONE.divide(BigDecimal.valueOf(error), 0, RoundingMode.CEILING).longValueExact();
    int n = weights.count();
    Dealer dealer = new Dealer(weights, cells);
    LongSupplier entries = cells <= n ? dealer::itemOfNextCell : dealer::cellsThroughNextItem;
    EliasFano coded = EliasFano.of((int) Math.min(cells, n), greatestEntry(n, cells), entries);
    return new AdditiveTable(n, weights.width(), cells, coded);
  }

  static AdditiveTable read(TableInput in, int items, int weightBits) {
    long cells = in.eightBytes("count of cells", 1, MAX_CELLS);
    EliasFano coded =
        EliasFano.read(in.bytes(), (int) Math.min(cells, items), greatestEntry(items, cells));
    TableInput.require(cells <= items || coded.get(items - 1) == cells, "a cell has no item");
    return new AdditiveTable(items, weightBits, cells, coded);
  }

  @Override
  public TableKind kind() {
    return TableKind.ADDITIVE;
  }

  @Override
  public int draw(BitSource bits) {
    long cell = Draws.uniform(bits, cells);
    return cells <= items() ? (int) coded.get((int) cell) : coded.countAtMost(cell);
  }

  @Override
  public double error() {
    return 1 / (double) cells;
  }

  @Override
  public long boundBits() {
    return SpaceBounds.grid(items(), cells);
  }

  @Override
  long ownBits() {
    return coded.stateBits() + Long.SIZE;
  }

  @Override
  void writeBody(ByteBuffer out) {
    out.putLong(cells);
    coded.save(out);
  }

  private static long greatestEntry(int items, long cells) {
    return cells <= items ? items - 1 : cells;
  }

  /** Walks the items and their cells in order. */
  private static final class Dealer {
    private final Weights weights;
    private final BigInteger cells;

    // The part of a cell that is carried to the next item, in units of 1/total.
    private BigInteger carried;
    private long dealt;
    private int nextItem;
    private long nextCell;

    Dealer(Weights weights, long cells) {
      this.weights = weights;
      this.cells = BigInteger.valueOf(cells);
      carried = weights.total().shiftRight(1);
    }

    long cellsThroughNextItem() {
      BigInteger due = BigInteger.valueOf(weights.get(nextItem++)).multiply(cells).add(carried);
      BigInteger[] wholeAndPart = due.divideAndRemainder(weights.total());
      dealt += wholeAndPart[0].longValue();
      carried = wholeAndPart[1];
      return dealt;
    }

    long itemOfNextCell() {
      while (dealt <= nextCell) {
        cellsThroughNextItem();
      }
      nextCell++;
      return nextItem - 1L;
    }
  }
}
