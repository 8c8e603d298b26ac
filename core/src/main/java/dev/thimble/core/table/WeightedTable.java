package dev.thimble.core.table;

import dev.thimble.core.random.BitSource;
import java.nio.ByteBuffer;

/**
 * Draws items in proportion to fixed weights. Built by {@link TableKind}.
 *
 * <p>An item of weight zero is never drawn. A draw allocates nothing. A table never changes, so
 * threads may share one, each with its own bit source.
 */
public sealed interface WeightedTable permits StoredTable {
  /** The greatest number of items. */
  int MAX_ITEMS = 1 << 27;

  /**
   * Reads a saved table from the buffer's position to its limit, and leaves the position alone.
   *
   * <p>Any bytes are safe: time and memory are linear in their number, and what loads can be drawn
   * from.
   *
   * @throws IllegalArgumentException with a message for the user, if they are not a whole table
   */
  static WeightedTable load(ByteBuffer saved) {
    return TableFile.read(saved);
  }

  /** Whether the bytes at the buffer's position begin as a saved table does. */
  static boolean isSaved(ByteBuffer start) {
    return TableFile.hasMagic(start);
  }

  /** Which table this is. */
  TableKind kind();

  /** The number of items, with those of weight zero. */
  int items();

  /** Draws one item, counted from 0. */
  int draw(BitSource bits);

  /** Fills the start of {@code items} with {@code count} draws, which {@code batch} reorders. */
  default void drawMany(BitSource bits, long[] items, int count) {
    for (int i = 0; i < count; i++) {
      items[i] = draw(bits);
    }
  }

  /**
   * How far an item's chance can be from its share: 0 for an exact table, a fraction of the share
   * for {@code multiplicative}, a difference for {@code additive}. At most what was asked for.
   */
  double error();

  /** Bits in all the primitive fields and arrays it holds, the weights among them. */
  long stateBits();

  /** The bits that any table with this guarantee needs for the hardest weights of this shape. */
  long boundBits();

  /** The table in its stored form, from the buffer's position to its limit. */
  ByteBuffer save();
}
