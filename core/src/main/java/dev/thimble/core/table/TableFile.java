package dev.thimble.core.table;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/**
 * The stored form of a table, big-endian. {@code core/docs/tables.md} lays out each body.
 *
 * <pre>
 * 0       4         5      6             7       11     end - 4
 * | magic | version | kind | weight bits | items | body | CRC-32C of all before it |
 * </pre>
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
