package dev.thimble.agent.output.sflow;

import dev.thimble.agent.format.capture.PacketRecord;
import java.nio.ByteBuffer;
import java.util.Collection;

/**
 * One stream, as sFlow counts it. Its flow samples are big-endian words:
 *
 * <pre>
 * 1 (flow sample), length, sequence, source id, rate, pool, drops, input, output, 1 record
 * 1 (raw header), length, protocol, frame length, stripped, header length, header padded to a word
 * </pre>
 *
 * <p>The sequence, pool and drops wrap at 32 bits, as collectors expect.
 */
final class DataSource {
  private static final int FLOW_SAMPLE = 1;
  private static final int RAW_HEADER = 1;
  private static final int WORDS = 16;
  private static final int ETHERNET = 1;
  private static final int IPV4 = 11;
  private static final int IPV6 = 12;
  private static final int UNKNOWN_INTERFACE = 0;
  // An Ethernet header with no addresses and the reserved type, for a packet that has neither
  // Ethernet nor IP but must still be counted.
  private static final byte[] BLANK = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -1, -1};

  private final int index;
  private final int headerBytes;
  private int sequence;
  private int pool;
  private int drops;

  private record Header(int protocol, int stripped, ByteBuffer bytes) {}

  DataSource(int index, int headerBytes) {
    this.index = index;
    this.headerBytes = headerBytes;
  }

  void addDrops(long count) {
    drops += (int) count;
  }

  /**
   * Adds one sample that stands for {@code rate} packets, or several if 31 bits cannot say that.
   */
  void addSamples(byte[] record, long rate, Collection<byte[]> samples) {
    Header header = headerOf(record);
    for (long left = rate; left > 0; left -= Integer.MAX_VALUE) {
      int part = (int) Math.min(left, Integer.MAX_VALUE);
      samples.add(sample(header, (int) PacketRecord.wireLength(record, 0), part));
    }
  }

  private byte[] sample(Header header, int wireLength, int rate) {
    sequence++;
    pool += rate;
    int length = header.bytes().remaining();
    ByteBuffer out = ByteBuffer.allocate(WORDS * Integer.BYTES + ((length + 3) & ~3));
    out.putInt(FLOW_SAMPLE).putInt(out.remaining() - Integer.BYTES);
    out.putInt(sequence).putInt(index).putInt(rate).putInt(pool).putInt(drops);
    out.putInt(index).putInt(UNKNOWN_INTERFACE).putInt(1);
    out.putInt(RAW_HEADER).putInt(out.remaining() - Integer.BYTES);
    out.putInt(header.protocol()).putInt(wireLength).putInt(header.stripped()).putInt(length);
    return out.put(header.bytes().duplicate()).array();
  }

  private Header headerOf(byte[] record) {
    int start = PacketRecord.dataStart(record, 0);
    if (PacketRecord.ethernetStart(record, 0) >= 0
        && PacketRecord.capturedLength(record, 0) >= BLANK.length) {
      return new Header(ETHERNET, 0, bytesFrom(record, start));
    }
    int ip = PacketRecord.ipStart(record, 0);
    if (ip < 0) {
      return new Header(ETHERNET, 0, ByteBuffer.wrap(BLANK));
    }
    return new Header(record[ip] >> 4 == 4 ? IPV4 : IPV6, ip - start, bytesFrom(record, ip));
  }

  private ByteBuffer bytesFrom(byte[] record, int from) {
    return ByteBuffer.wrap(
        record, from, Math.min(headerBytes, PacketRecord.dataEnd(record, 0) - from));
  }
}
