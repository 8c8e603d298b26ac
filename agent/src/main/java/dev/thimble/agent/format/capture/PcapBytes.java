package dev.thimble.agent.format.capture;

import dev.thimble.agent.event.Event;
import java.nio.ByteBuffer;

/** The parts of a pcap file, in nanoseconds and big-endian, for packets of any origin. */
public final class PcapBytes {
  /** The length of a file's header. */
  public static final int FILE_HEADER = 24;

  /** The length of a packet's header. */
  public static final int PACKET_HEADER = 16;

  private static final int MAGIC = 0xA1B2_3C4D;
  // Readers refuse longer packets.
  private static final int SNAP_LENGTH = 262_144;
  private static final long NANOS_PER_SECOND = 1_000_000_000;

  private PcapBytes() {}

  /** The start of a file, whose packets all have this link type. */
  public static byte[] fileHeader(int linkType) {
    ByteBuffer header = ByteBuffer.allocate(FILE_HEADER).putInt(MAGIC);
    header.putShort((short) 2).putShort((short) 4).putLong(0).putInt(SNAP_LENGTH).putInt(linkType);
    return header.array();
  }

  /** A {@link PacketRecord} as it stands in such a file. */
  public static byte[] packet(byte[] record) {
    long time = PacketRecord.time(record, 0) == Event.NO_TIME ? 0 : PacketRecord.time(record, 0);
    int captured = Math.min(SNAP_LENGTH, PacketRecord.capturedLength(record, 0));
    return ByteBuffer.allocate(PACKET_HEADER + captured)
        .putInt((int) Math.floorDiv(time, NANOS_PER_SECOND))
        .putInt((int) Math.floorMod(time, NANOS_PER_SECOND))
        .putInt(captured)
        .putInt((int) PacketRecord.wireLength(record, 0))
        .put(record, PacketRecord.dataStart(record, 0), captured)
        .array();
  }
}
