package dev.thimble.core.table;

import dev.thimble.core.bits.PackedArray;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.FixedRange;
import java.nio.ByteBuffer;

/**
 * Walker's alias method: a bucket gives its own item with some chance, and otherwise its alias.
 *
 * <p>The chances are binary fractions. They are exact because one more item, numbered n, takes up
 * what the scaled weights leave over; drawing it means drawing again. A draw reads one head, which
 * holds the alias and the first bits of the chance. The tails are read only on a tie.
 */
final class AliasTable extends StoredTable {
  static final int MAX_CHANCE_BITS = 63;

  final PackedArray heads;
  final PackedArray tails;
  private final FixedRange buckets;

  AliasTable(int weightBits, PackedArray heads, PackedArray tails) {
    super(heads.length() - 1, weightBits);
    this.heads = heads;
    this.tails = tails;
    buckets = Coin.withCells(heads.length());
  }

  static int headBits(int items) {
    return PackedArray.widthOf(items) + Coin.BITS;
  }

  static AliasTable read(TableInput in, int items, int weightBits) {
    int tailBits = in.oneByte("tail width", 0, MAX_CHANCE_BITS - Coin.BITS);
    PackedArray heads = in.packed(items + 1, headBits(items));
    // Tosses that may lead to a redraw. A built table has under half, besides ties.
    long redraws = (heads.get(items) & Coin.MASK) + 1;
    for (int bucket = 0; bucket <= items; bucket++) {
      long alias = heads.get(bucket) >>> Coin.BITS;
      TableInput.require(alias <= items, "an alias is past the last item");
      redraws += alias == items ? (1 << Coin.BITS) - (heads.get(bucket) & Coin.MASK) : 0;
    }
    TableInput.require(4 * redraws <= 3 * (items + 1L) << Coin.BITS, "it would seldom answer");
    return new AliasTable(weightBits, heads, in.packed(items + 1, tailBits));
  }

  @Override
  public TableKind kind() {
    return TableKind.ALIAS;
  }

  @Override
  public int draw(BitSource bits) {
    int item;
    do {
      long drawn = buckets.draw(bits);
      int bucket = (int) (drawn >>> Coin.BITS);
      long head = heads.get(bucket);
      int margin = ((int) drawn & Coin.MASK) - ((int) head & Coin.MASK);
      if (margin == 0 && Coin.breakTie(bits, tails.get(bucket) << -tails.width())) {
        margin = -1;
      }
      int alias = (int) (head >>> Coin.BITS);
      item = alias ^ ((alias ^ bucket) & (margin >> 31));
    } while (item == items());
    return item;
  }

  @Override
  long ownBits() {
    return heads.stateBits() + tails.stateBits() + FixedRange.STATE_BITS;
  }

  @Override
  void writeBody(ByteBuffer out) {
    out.put((byte) tails.width());
    heads.save(out);
    tails.save(out);
  }
}
