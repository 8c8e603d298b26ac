package dev.thimble.agent.format.capture;

import dev.thimble.agent.event.Flow;
import dev.thimble.agent.format.io.Bytes;

/**
 * Reads a packet as {@code Event.copyRecord} gives it, with no reader at hand. Every method takes
 * the array and the record's offset in it, and none allocates.
 *
 * <pre>
 *  0  link type (2 bytes)      2  offset of the captured bytes (2)
 *  4  length on the wire (4)   8  nanoseconds since the epoch (8)
 * 16  captured length (4)     20  the reader's number for the interface (3)
 * 23  bytes of frame check sequence that the capture says a frame ends in (1)
 * 24  the pcap record or pcapng block, as it stood in the input
 * </pre>
 *
 * <p>The first 24 bytes are little-endian.
 */
public final class PacketRecord {
  static final int HEADER = 24;

  private PacketRecord() {}

  /** Whether an array from outside is one record, with all the bytes that it claims. */
  public static boolean isWhole(byte[] record) {
    return record.length >= HEADER
        && dataStart(record, 0) >= HEADER
        && dataStart(record, 0) + Bytes.uint32(record, 16, false) <= record.length;
  }

  /** The link type, as pcap numbers them: 1 is Ethernet. */
  public static int linkType(byte[] record, int offset) {
    return Bytes.uint16(record, offset, false);
  }

  /** Nanoseconds since the epoch, or {@code Event.NO_TIME}. */
  public static long time(byte[] record, int offset) {
    return Bytes.word(record, offset + 8);
  }

  /** The packet's length on the wire. */
  public static long wireLength(byte[] record, int offset) {
    return Bytes.uint32(record, offset + 4, false);
  }

  /** The bytes of frame check sequence in that length, if the capture declares any. */
  public static int fcsLength(byte[] record, int offset) {
    return record[offset + 23] & 0xFF;
  }

  /** The index in {@code record} of the first captured byte. */
  public static int dataStart(byte[] record, int offset) {
    return offset + Bytes.uint16(record, offset + 2, false);
  }

  /** The number of captured bytes. */
  public static int capturedLength(byte[] record, int offset) {
    return (int) Bytes.uint32(record, offset + 16, false);
  }

  /** The index in {@code record} after the last captured byte. */
  public static int dataEnd(byte[] record, int offset) {
    return dataStart(record, offset) + capturedLength(record, offset);
  }

  /** The index in {@code record} of the Ethernet header, or -1 if the link has none. */
  public static int ethernetStart(byte[] record, int offset) {
    return linkType(record, offset) == LinkLayers.ETHERNET ? dataStart(record, offset) : -1;
  }

  /** The index in {@code record} of the IP header, or -1. Its top four bits are 4 or 6. */
  public static int ipStart(byte[] record, int offset) {
    int found =
        LinkLayers.findIp(
            linkType(record, offset), record, dataStart(record, offset), dataEnd(record, offset));
    return Math.max(found, -1);
  }

  /** Decodes the packet's addresses and ports. */
  public static void flow(byte[] record, int offset, Flow into) {
    FlowDecoder.decode(
        linkType(record, offset), record, dataStart(record, offset), dataEnd(record, offset), into);
  }

  static int interfaceKey(byte[] record, int offset) {
    return (int) Bytes.uint32(record, offset + 20, false) & 0xFF_FFFF;
  }

  static void writeHeader(byte[] into, int offset, PacketReader packet) {
    Bytes.put(into, offset, 2, packet.linkType, false);
    Bytes.put(into, offset + 2, 2, HEADER + (long) packet.dataOffset, false);
    Bytes.put(into, offset + 4, 4, packet.wireLength, false);
    Bytes.put(into, offset + 8, 8, packet.time(), false);
    Bytes.put(into, offset + 16, 4, packet.captured, false);
    Bytes.put(into, offset + 20, 3, packet.interfaceKey(), false);
    into[offset + 23] = (byte) packet.fcsLength;
  }
}
