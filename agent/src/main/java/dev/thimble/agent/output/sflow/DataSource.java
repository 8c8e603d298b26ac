package dev.thimble.agent.output.sflow;

import dev.thimble.agent.summary.Label;
import java.nio.ByteBuffer;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/**
 * One stream, as sFlow counts it. Its flow samples are big-endian words:
 *
 * <pre>
 * 1 (flow sample), length, sequence, source id, rate, pool, drops, input, output, 1 record
 * 1 (raw header), length, 1 (Ethernet), frame length, stripped, header length, header padded to a word
 * </pre>
 *
 * <p>The sequence, pool and drops wrap at 32 bits, as collectors expect.
 */
final class DataSource {
  private static final int FLOW_SAMPLE = 1;
  private static final int RAW_HEADER = 1;
  private static final int WORDS = 16;
  private static final int ETHERNET = 1;
  private static final int UNKNOWN_INTERFACE = 0;
  // Collectors multiply a rate by a length in 32 bits.
  private static final long MOST_BYTES = (1L << 32) - 1;
  // No link carries more, and a damaged capture that claims to must not be split without end.
  private static final long LONGEST_FRAME = 1 << 20;

  private final int index;
  private final int headerBytes;
  private @Nullable String column;
  private int sequence;
  private int pool;
  private int drops;

  DataSource(int index, int headerBytes) {
    this.index = index;
    this.headerBytes = headerBytes;
  }

  /** Whether to send a result. Keys share the packets out, but each column has them all again. */
  boolean takes(Label label) {
    column = column == null ? label.column() : column;
    return label.column() == null || label.column().equals(column);
  }

  void addDrops(long count) {
    drops += (int) count;
  }

  /**
   * Adds one sample that stands for {@code rate} packets, or several if 32 bits cannot count their
   * bytes.
   */
  void addSamples(byte[] record, long rate, Collection<byte[]> samples) {
    Frame frame = Frame.of(record, headerBytes);
    long most = MOST_BYTES / Math.min(frame.length(), LONGEST_FRAME);
    for (long left = rate; left > 0; left -= most) {
      samples.add(sample(frame, (int) Math.min(left, most)));
    }
  }

  private byte[] sample(Frame frame, int rate) {
    sequence++;
    pool += rate;
    int length = frame.header().length;
    ByteBuffer out = ByteBuffer.allocate(WORDS * Integer.BYTES + ((length + 3) & ~3));
    out.putInt(FLOW_SAMPLE).putInt(out.remaining() - Integer.BYTES);
    out.putInt(sequence).putInt(index).putInt(rate).putInt(pool).putInt(drops);
    out.putInt(index).putInt(UNKNOWN_INTERFACE).putInt(1);
    out.putInt(RAW_HEADER).putInt(out.remaining() - Integer.BYTES);
    out.putInt(ETHERNET)
        .putInt((int) Math.min(frame.length(), MOST_BYTES))
        .putInt(Frame.FCS)
        .putInt(length);
    return out.put(frame.header()).array();
  }
}
