package dev.thimble.agent.cli;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.event.ReaderView;
import dev.thimble.agent.event.RecordWriter;
import dev.thimble.agent.format.io.Bytes;
import dev.thimble.agent.summary.Summary;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Puts its number before each whole row or packet, so that one that several results kept is written
 * once, and in its place.
 */
final class NumberedRecords extends ReaderView {
  private final EventReader reader;
  private long number;

  NumberedRecords(EventReader reader) {
    this.reader = reader;
  }

  /** Writes the records that a window's results hold. */
  static void write(List<Summary> results, RecordWriter writer) throws IOException {
    Map<Long, byte[]> records = new TreeMap<>();
    for (Summary result : results) {
      for (int item = 0; item < result.items().size(); item++) {
        byte[] record = result.items().record(item);
        records.put(Bytes.word(record, 0), record);
      }
    }
    for (byte[] record : records.values()) {
      writer.write(record, Long.BYTES, record.length - Long.BYTES);
    }
  }

  @Override
  protected EventReader current() {
    return reader;
  }

  @Override
  public boolean next() {
    number++;
    return reader.next();
  }

  @Override
  public int recordLength() {
    return Long.BYTES + reader.recordLength();
  }

  @Override
  public void copyRecord(byte[] into, int offset) {
    Bytes.put(into, offset, Long.BYTES, number, false);
    reader.copyRecord(into, offset + Long.BYTES);
  }
}
