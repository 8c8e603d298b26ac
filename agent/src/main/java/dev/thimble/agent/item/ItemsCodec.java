package dev.thimble.agent.item;

import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import dev.thimble.core.codec.ColumnCodec;
import dev.thimble.core.stream.SamplerOptions;
import org.jspecify.annotations.Nullable;

/** Items as bytes, a column at a time. */
public final class ItemsCodec {
  private static final int RECORDS = 1;
  private static final int ATTACHMENTS = 2;

  private ItemsCodec() {}

  public static void write(ByteWriter out, Items items, boolean withRecords) {
    Field[] fields = Field.values();
    long present = 0;
    for (int i = 0; i < fields.length; i++) {
      present |= items.has(fields[i]) ? 1L << i : 0;
    }
    out.count(items.size()).count(present);
    // The first column takes a bit an item, so that a short file cannot claim a huge sample.
    boolean first = true;
    for (Field field : fields) {
      if (items.has(field)) {
        ColumnCodec.write(out, wordsOf(items, field), field.isReal(), baseOf(items, field), first);
        first = false;
      }
    }
    boolean attached = items.attached() > 0;
    out.count((withRecords ? RECORDS : 0) | (attached ? ATTACHMENTS : 0));
    for (int item = 0; withRecords && item < items.size(); item++) {
      out.block(items.record(item));
    }
    AttachmentCodec attachments = new AttachmentCodec();
    for (int item = 0; attached && item < items.size(); item++) {
      attachments.write(out, items.attachment(item));
    }
  }

  /** Reads one column of so many words, which may rise in step with {@code base}. */
  public interface ColumnReader {
    long[] read(ByteReader in, int size, long @Nullable [] base);
  }

  public static Items read(ByteReader in) {
    return read(in, ColumnCodec::read);
  }

  public static Items read(ByteReader in, ColumnReader columns) {
    Items items =
        new Items(
            (int) in.count(Math.min(SamplerOptions.MAX_SIZE, (long) in.remaining() * Byte.SIZE)));
    Field[] fields = Field.values();
    long present = in.count((1L << fields.length) - 1);
    for (int i = 0; i < fields.length; i++) {
      if ((present >>> i & 1) != 0) {
        long[] words = columns.read(in, items.size(), baseOf(items, fields[i]));
        for (int item = 0; item < words.length; item++) {
          items.set(fields[i], item, words[item]);
        }
      }
    }
    long extras = in.count(RECORDS | ATTACHMENTS);
    for (int item = 0; (extras & RECORDS) != 0 && item < items.size(); item++) {
      items.setRecord(item, in.block());
    }
    AttachmentCodec attachments = new AttachmentCodec();
    for (int item = 0; (extras & ATTACHMENTS) != 0 && item < items.size(); item++) {
      items.attach(item, attachments.read(in));
    }
    return items;
  }

  // A sensor is read at a steady pace, so an item's index nearly gives its time.
  private static long @Nullable [] baseOf(Items items, Field field) {
    return field == Field.TIME ? wordsOf(items, Field.INDEX) : null;
  }

  private static long[] wordsOf(Items items, Field field) {
    long[] words = new long[items.size()];
    for (int item = 0; item < words.length; item++) {
      words[item] = items.get(field, item);
    }
    return words;
  }
}
