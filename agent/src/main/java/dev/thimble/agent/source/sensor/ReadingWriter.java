package dev.thimble.agent.source.sensor;

import dev.thimble.agent.event.RecordWriter;
import dev.thimble.agent.format.io.Bytes;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.time.Instant;

/** Writes a sensor's readings as CSV. A record is the time and the bits of the value. */
final class ReadingWriter implements RecordWriter {
  static final int RECORD = 2 * Long.BYTES;

  private final OutputStream out;
  private String header;

  ReadingWriter(OutputStream out, String quantity) {
    this.out = out;
    header = "time," + quantity + "\n";
  }

  static void pack(long time, double value, byte[] into, int offset) {
    Bytes.put(into, offset, Long.BYTES, time, false);
    Bytes.put(into, offset + Long.BYTES, Long.BYTES, Double.doubleToLongBits(value), false);
  }

  @Override
  public void write(byte[] record, int offset, int length) throws IOException {
    Instant time = Instant.ofEpochSecond(0, Bytes.word(record, offset));
    put(time + "," + Double.longBitsToDouble(Bytes.word(record, offset + Long.BYTES)) + "\n");
  }

  @Override
  public void finish() throws IOException {
    put("");
    out.flush();
  }

  private void put(String row) throws IOException {
    out.write((header + row).getBytes(StandardCharsets.UTF_8));
    header = "";
  }
}
