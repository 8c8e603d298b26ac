package dev.thimble.core.table;

import dev.thimble.core.bits.PackedArray;
import dev.thimble.core.bits.RankedBits;
import dev.thimble.core.bits.Words;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.FixedRange;
import java.math.BigInteger;
import java.nio.ByteBuffer;

/**
 * Packed weights under an index of {@link Cells}: {@code succinct} and {@code multiplicative}.
 *
 * <p>Any scale gives exact chances, so this one is a binary fraction of 64 places. The chance of a
 * first cell is then the low word of one product, with no division.
 *
 * <p>A weight is stored as a small float that keeps m bits after its leading one. Cutting off the
 * rest moves a chance by a factor below 1 + 2^-m. With m = 62 the code is the weight itself.
 */
final class CellTable extends StoredTable {
  private static final int EXACT_MANTISSA = 62;

  // Scaled weight for each item, in halves. More of it means fewer redraws and a larger index.
  private static final int EXACT_HALF_CELLS = 2;
  private static final int APPROXIMATE_HALF_CELLS = 5;

  final RankedBits marks;
  private final PackedArray codes;
  private final FixedRange cells;
  private final long scaleFraction;
  private final int mantissaBits;

  private CellTable(int weightBits, PackedArray codes, int mantissaBits) {
    super(codes.length(), weightBits);
    this.codes = codes;
    this.mantissaBits = mantissaBits;
    long halves = mantissaBits == EXACT_MANTISSA ? EXACT_HALF_CELLS : APPROXIMATE_HALF_CELLS;
    // Just under the ideal scale, so that equal weights fill their first cells.
    BigInteger room = BigInteger.valueOf(halves * items()).shiftLeft(63).subtract(BigInteger.ONE);
    BigInteger scale = room.divide(total());
    long scaleWhole = scale.shiftRight(Long.SIZE).longValue();
    long fraction = scale.longValue();
    scaleFraction = fraction;
    marks =
        Cells.mark(
            items(), i -> weight(i) * scaleWhole + Words.multiplyHighUnsigned(weight(i), fraction));
    cells = Coin.withCells(marks.length());
  }

  static CellTable exact(Weights weights) {
    return new CellTable(weights.width(), weights.packed(), EXACT_MANTISSA);
  }

  static CellTable approximate(Weights weights, double error) {
    int mantissaBits = -Math.getExponent(error);
    int codeBits = PackedArray.widthOf(greatestCode(weights.width(), mantissaBits));
    PackedArray codes = new PackedArray(weights.count(), codeBits);
    for (int item = 0; item < weights.count(); item++) {
      codes.set(item, encode(weights.get(item), mantissaBits));
    }
    return new CellTable(weights.width(), codes, mantissaBits);
  }

  static CellTable readExact(TableInput in, int items, int weightBits) {
    return read(in, items, weightBits, EXACT_MANTISSA);
  }

  static CellTable readApproximate(TableInput in, int items, int weightBits) {
    return read(in, items, weightBits, in.oneByte("mantissa width", 1, EXACT_MANTISSA - 1));
  }

  @Override
  public TableKind kind() {
    return mantissaBits == EXACT_MANTISSA ? TableKind.SUCCINCT : TableKind.MULTIPLICATIVE;
  }

  @Override
  public int draw(BitSource bits) {
    while (true) {
      long drawn = cells.draw(bits);
      int cell = (int) (drawn >>> Coin.BITS);
      int item = marks.onesThrough(cell) - 1;
      long chance = firstCellChance(item);
      // A later cell gets a head above every toss, which spares a branch that cannot be predicted.
      int head = Coin.head(chance) | (marks.get(cell) ^ 1) << Coin.BITS;
      if (Coin.wins(bits, drawn, head, chance)) {
        return item;
      }
    }
  }

  @Override
  public double error() {
    return mantissaBits == EXACT_MANTISSA ? 0 : Math.scalb(1.0, -mantissaBits);
  }

  @Override
  public long boundBits() {
    return mantissaBits == EXACT_MANTISSA
        ? super.boundBits()
        : SpaceBounds.multiplicative(items(), weightBits(), error());
  }

  /** In units of 2^-64. */
  long firstCellChance(int item) {
    return weight(item) * scaleFraction;
  }

  BigInteger total() {
    return Weights.of(items(), this::weight).total();
  }

  @Override
  long ownBits() {
    return codes.stateBits() + marks.stateBits() + FixedRange.STATE_BITS + Long.SIZE + Integer.SIZE;
  }

  @Override
  void writeBody(ByteBuffer out) {
    if (mantissaBits == EXACT_MANTISSA) {
      out.putInt(1);
    } else {
      out.put((byte) mantissaBits);
    }
    writeArrays(out);
  }

  void writeArrays(ByteBuffer out) {
    codes.save(out);
    marks.save(out);
  }

  private long weight(int item) {
    long code = codes.get(item);
    int shift = Math.max(0, (int) (code >>> mantissaBits) - 1);
    return (code - ((long) shift << mantissaBits)) << shift;
  }

  private static long encode(long weight, int mantissaBits) {
    int shift = Math.max(0, PackedArray.widthOf(weight) - mantissaBits - 1);
    return (weight >>> shift) + ((long) shift << mantissaBits);
  }

  private static long greatestCode(int weightBits, int mantissaBits) {
    return encode(-1L >>> -weightBits, mantissaBits);
  }

  private static CellTable read(TableInput in, int items, int weightBits, int mantissaBits) {
    long greatest = greatestCode(weightBits, mantissaBits);
    PackedArray codes = in.packed(items, PackedArray.widthOf(greatest));
    TableInput.require(Weights.of(codes).max() <= greatest, "a weight is too wide");
    CellTable table = new CellTable(weightBits, codes, mantissaBits);
    Cells.check(in, table.marks);
    return table;
  }
}
