package dev.thimble.agent.output.sflow;

import dev.thimble.agent.format.capture.PacketRecord;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.CRC32;

/**
 * A packet as the Ethernet frame that sFlow describes. Every collector decodes those; several do
 * not decode the bare IP that the specification also allows.
 *
 * @param length its length on the wire, with the frame check sequence
 * @param header its first bytes, never with any of that sequence
 */
record Frame(long length, byte[] header) {
  /** The bytes of the frame check sequence. */
  static final int FCS = 4;

  private static final int ETHERNET_HEADER = 14;
  private static final char IPV4 = 0x0800;
  private static final char IPV6 = 0x86DD;
  private static final char RESERVED_TYPE = 0xFFFF;

  /** The frame of a {@link PacketRecord}, with at most so many bytes of header. */
  static Frame of(byte[] record, int headerBytes) {
    int start = PacketRecord.dataStart(record, 0);
    int captured = PacketRecord.capturedLength(record, 0);
    long wire = Math.max(PacketRecord.wireLength(record, 0), captured);
    boolean ethernet = PacketRecord.ethernetStart(record, 0) >= 0 && captured >= ETHERNET_HEADER;
    int fcs =
        ethernet && captured == wire && endsInFcs(record, start, captured)
            ? FCS
            : PacketRecord.fcsLength(record, 0);
    long bare = Math.max(0, wire - fcs);
    int end = start + (int) Math.min(captured, bare);
    if (ethernet) {
      return new Frame(
          bare + FCS, Arrays.copyOfRange(record, start, Math.min(end, start + headerBytes)));
    }
    int ip = PacketRecord.ipStart(record, 0);
    if (ip < 0 || ip >= end) {
      // It has neither Ethernet nor IP, but must still be counted.
      return new Frame(Math.max(bare, ETHERNET_HEADER) + FCS, blank(RESERVED_TYPE, 0).array());
    }
    int kept = Math.min(end - ip, headerBytes - ETHERNET_HEADER);
    return new Frame(
        ETHERNET_HEADER + bare - (ip - start) + FCS,
        blank(record[ip] >> 4 == 4 ? IPV4 : IPV6, kept).put(record, ip, kept).array());
  }

  // An Ethernet header with no addresses, and room behind it.
  private static ByteBuffer blank(char type, int room) {
    return ByteBuffer.allocate(ETHERNET_HEADER + room).position(ETHERNET_HEADER - 2).putChar(type);
  }

  // Most captures that keep the sequence do not say so.
  private static boolean endsInFcs(byte[] record, int start, int length) {
    CRC32 crc = new CRC32();
    crc.update(record, start, length - FCS);
    return (int) crc.getValue()
        == ByteBuffer.wrap(record).order(ByteOrder.LITTLE_ENDIAN).getInt(start + length - FCS);
  }
}
