package dev.thimble.core.table;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/**
 * The stored form of a table, big-endian. The magic is 0x89 and "TBL", and the version 1. There are
 * n items, and w is the width of the greatest weight.
 *
 * <pre>
 * 0       4         5      6             7       11     end - 4
 * | magic | version | kind | weight bits | items | body | CRC-32C of all before it |
 * </pre>
 *
 * <p>In a body, u8, u32 and u64 are single numbers, and width(x) is the number of bits in x.
 *
 * <ul>
 *   <li>Kind 1, 2, {@code prefix}, {@code batch}: u8 h, u8 t, packed(n, h), packed(n, t): the high
 *       and low bits of each running sum.
 *   <li>Kind 3, {@code alias}: u8 t, packed(n + 1, width(n) + 6), packed(n + 1, t). The first holds
 *       a bucket's alias above the first 6 bits of its chance, the second the other bits. Item n
 *       means "draw again".
 *   <li>Kind 4, {@code succinct}: u32 G, packed(n, w) weights, cells.
 *   <li>Kind 5, {@code minimal}, flat: u8 0, packed(n, w) weights.
 *   <li>Kind 5, {@code minimal}, split: u8 1, u8 c, u8 l, u32 m. Unless l is 0, packed(n, l) and
 *       cells for the low c bits of every weight. Then packed(m, w − c) and cells for the high bits
 *       of the m weights that have any, and sequence(m, n − 1) for their items.
 *   <li>Kind 6, {@code multiplicative}: u8 m, packed(n, b) codes, cells. With s = max(0, width(x) −
 *       m − 1), x has the code ⌊x/2ˢ⌋ + s·2ᵐ; b is the width of the code of 2ʷ − 1.
 *   <li>Kind 7, {@code additive}: u64 g, the cells in the grid. If g ≤ n, sequence(g, n − 1) for
 *       the item of each cell; otherwise sequence(n, g) for the running counts.
 * </ul>
 *
 * <p>The parts of those bodies:
 *
 * <ul>
 *   <li>packed(count, width): whole u64 words. Entry i starts at bit i·width, counted from the low
 *       end of the first word.
 *   <li>vector(length): packed(length, 1); a u32 for each page of 65,536 bits, the ones before it;
 *       a u16 for each block of 128 bits, the ones before it in its page.
 *   <li>cells: a vector with, for each item or group of weight x, a one and then ⌊x·r⌋ zeros.
 *       Without groups, r is the greatest multiple of 2⁻⁶⁴ below n/S, or below 2.5n/S for {@code
 *       multiplicative}. With groups, it is the greatest power of two below (the number of
 *       groups)/S.
 *   <li>sequence(count, max): with l = max(0, width(⌊max/count⌋) − 1): a vector of count + ⌊max/2ˡ⌋
 *       + 1 bits in which entry i of value v sets bit ⌊v/2ˡ⌋ + i; packed(count, l) low bits; hints
 *       for the ones; hints for the zeros.
 *   <li>hints for z bits: ⌊z/256⌋ + 2 of u32. Hint j is the last block with at most 256j such bits
 *       before it.
 * </ul>
 */
final class TableFile {
  // 0x89 "TBL". The first byte cannot begin UTF-8 text, so no list of weights looks like this.
  private static final int MAGIC = 0x8954424C;
  private static final int VERSION = 1;
  private static final int FRAME_BYTES = 15;

  private TableFile() {}

  static boolean hasMagic(ByteBuffer start) {
    return start.remaining() >= Integer.BYTES && start.slice().getInt() == MAGIC;
  }

  static ByteBuffer write(StoredTable table) {
    ByteBuffer out = ByteBuffer.allocate(Math.toIntExact(table.stateBits() / 8 + FRAME_BYTES));
    out.putInt(MAGIC).put((byte) VERSION).put((byte) table.kind().code());
    out.put((byte) table.weightBits()).putInt(table.items());
    table.writeBody(out);
    return out.putInt(checksum(out.duplicate().flip())).flip();
  }

  static WeightedTable read(ByteBuffer saved) {
    ByteBuffer in = saved.slice();
    TableInput.require(hasMagic(in), "not a saved table");
    TableInput.require(in.remaining() >= FRAME_BYTES, "the table is cut short");
    int version = Byte.toUnsignedInt(in.get(Integer.BYTES));
    if (version != VERSION) {
      throw new IllegalArgumentException(
          "the table has format version " + version + ", and this Thimble reads " + VERSION);
    }
    int end = in.limit() - Integer.BYTES;
    TableInput.require(
        checksum(in.slice(0, end)) == in.getInt(end),
        "the table is damaged or cut short: its checksum does not match");
    try {
      WeightedTable table = readChecked(new TableInput(in.position(Integer.BYTES + 1).limit(end)));
      TableInput.require(!in.hasRemaining(), "there are bytes past its end");
      return table;
    } catch (BufferUnderflowException e) {
      throw new IllegalArgumentException("the table is damaged: it is shorter than it says", e);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("the table is damaged: " + e.getMessage(), e);
    }
  }

  private static WeightedTable readChecked(TableInput in) {
    TableKind kind = kindOf(Byte.toUnsignedInt(in.bytes().get()));
    int weightBits = in.oneByte("weight width", 1, Long.SIZE - 1);
    int items = in.fourBytes("count of items", 1, WeightedTable.MAX_ITEMS);
    return switch (kind) {
      case PREFIX, BATCH -> PrefixTable.read(in, items, weightBits, kind == TableKind.BATCH);
      case ALIAS -> AliasTable.read(in, items, weightBits);
      case SUCCINCT -> {
        int group = in.fourBytes("group", 1, Integer.MAX_VALUE);
        yield group == 1
            ? CellTable.readExact(in, items, weightBits)
            : GroupedTable.read(in, items, weightBits, group);
      }
      case MINIMAL -> MinimalForms.read(in, items, weightBits);
      case MULTIPLICATIVE -> CellTable.readApproximate(in, items, weightBits);
      case ADDITIVE -> AdditiveTable.read(in, items, weightBits);
    };
  }

  private static TableKind kindOf(int code) {
    for (TableKind kind : TableKind.values()) {
      if (kind.code() == code) {
        return kind;
      }
    }
    throw new IllegalArgumentException("no kind of table has the number " + code);
  }

  private static int checksum(ByteBuffer bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes);
    return (int) crc.getValue();
  }
}
