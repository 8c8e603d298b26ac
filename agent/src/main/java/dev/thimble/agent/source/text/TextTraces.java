package dev.thimble.agent.source.text;

import dev.thimble.agent.source.EventReader;
import dev.thimble.agent.source.EventShape;
import dev.thimble.agent.source.ReadOptions;
import dev.thimble.agent.source.RecordWriter;
import dev.thimble.agent.source.Timeline;
import dev.thimble.agent.source.io.ByteInput;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** Reads one number a line. */
public final class TextTraces implements EventReader {
  private final ByteInput in;
  private byte[] row = new byte[0];
  private double value;
  private long line;
  private long skipped;
  private @Nullable String firstSkipped;

  private TextTraces(ByteInput in) {
    this.in = in;
  }

  /** Opens a text trace. */
  public static EventReader open(ByteInput in, ReadOptions options, boolean live) {
    return new TextTraces(in);
  }

  @Override
  public boolean next() {
    while (in.require(1)) {
      int n = 1;
      while (in.bytes()[in.position() + n - 1] != '\n' && in.require(n + 1)) {
        n++;
      }
      row = java.util.Arrays.copyOfRange(in.bytes(), in.position(), in.position() + n);
      in.skip(n);
      line++;
      String text = new String(row, StandardCharsets.UTF_8).strip();
      if (text.matches("-?[0-9]{1,30}(\\.[0-9]+)?")) {
        value = Double.parseDouble(text);
        return true;
      }
      if (skipped++ == 0) {
        firstSkipped = place() + ": not a number";
      }
    }
    return false;
  }

  @Override
  public double value() {
    return value;
  }

  @Override
  public long time() {
    return NO_TIME;
  }

  @Override
  public String place() {
    return in.name() + ":" + line;
  }

  @Override
  public EventShape shape() {
    return new EventShape(false, false, "value");
  }

  @Override
  public Timeline timeline() {
    return Timeline.UTC;
  }

  @Override
  public long skipped() {
    return skipped;
  }

  @Override
  public @Nullable String firstSkipped() {
    return firstSkipped;
  }

  @Override
  public int recordLength() {
    return row.length;
  }

  @Override
  public void copyRecord(byte[] into, int offset) {
    System.arraycopy(row, 0, into, offset, row.length);
  }

  @Override
  public RecordWriter newWriter(OutputStream out) {
    return new RecordWriter() {
      @Override
      public void write(byte[] record, int offset, int length) throws java.io.IOException {
        out.write(record, offset, length);
      }

      @Override
      public void finish() throws java.io.IOException {
        out.flush();
      }
    };
  }

  @Override
  public void close() {
    in.close();
  }
}
