package dev.thimble.agent.output.file;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.format.capture.PacketRecord;
import dev.thimble.agent.item.Items;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Appends sampled packets to a rotating pcap file, in nanoseconds and big-endian. */
final class PacketLog {
  private static final int MAGIC = 0xA1B2_3C4D;
  private static final int FILE_HEADER = 24;
  private static final int RECORD_HEADER = 16;
  // Readers refuse longer packets.
  private static final int SNAP_LENGTH = 262_144;
  private static final long NANOS_PER_SECOND = 1_000_000_000;

  private final RotatingFile file;
  private boolean mended;
  private boolean pipeHasHeader;

  PacketLog(RotatingFile file) {
    this.file = file;
  }

  RotatingFile file() {
    return file;
  }

  void append(Items items) throws IOException {
    for (int item = 0; item < items.size(); ) {
      int linkType = PacketRecord.linkType(items.record(item), 0);
      ByteArrayOutputStream packets = new ByteArrayOutputStream();
      while (item < items.size() && PacketRecord.linkType(items.record(item), 0) == linkType) {
        addPacket(packets, items.record(item++));
      }
      byte[] header = fileHeader(linkType);
      if (file.isSpecial()) {
        file.append(pipeHasHeader ? new byte[0] : header, packets.toByteArray());
        pipeHasHeader = true;
      } else {
        prepare(header);
        file.append(header, packets.toByteArray());
      }
    }
  }

  // A pcap file has one link type, so any other content moves aside.
  private void prepare(byte[] header) throws IOException {
    RandomAccessFile log = file.open();
    byte[] start = new byte[(int) Math.min(FILE_HEADER, log.length())];
    log.seek(0);
    log.readFully(start);
    if (!Arrays.equals(start, Arrays.copyOf(header, start.length))) {
      file.rotate();
    } else if (!mended) {
      log.setLength(start.length < FILE_HEADER ? 0 : endOfWholePackets(log));
    }
    mended = true;
  }

  private static long endOfWholePackets(RandomAccessFile log) throws IOException {
    ByteBuffer header = ByteBuffer.allocate(RECORD_HEADER);
    long length = log.length();
    long end = FILE_HEADER;
    while (end + RECORD_HEADER <= length) {
      log.seek(end);
      log.readFully(header.array());
      long next = end + RECORD_HEADER + Integer.toUnsignedLong(header.getInt(8));
      if (next > length || header.getInt(12) == 0) {
        break;
      }
      end = next;
    }
    return end;
  }

  private static byte[] fileHeader(int linkType) {
    ByteBuffer header = ByteBuffer.allocate(FILE_HEADER).putInt(MAGIC);
    header.putShort((short) 2).putShort((short) 4).putLong(0).putInt(SNAP_LENGTH).putInt(linkType);
    return header.array();
  }

  private static void addPacket(ByteArrayOutputStream packets, byte[] record) {
    long time = PacketRecord.time(record, 0) == Event.NO_TIME ? 0 : PacketRecord.time(record, 0);
    int captured = Math.min(SNAP_LENGTH, PacketRecord.capturedLength(record, 0));
    ByteBuffer header = ByteBuffer.allocate(RECORD_HEADER);
    header.putInt((int) Math.floorDiv(time, NANOS_PER_SECOND));
    header.putInt((int) Math.floorMod(time, NANOS_PER_SECOND));
    header.putInt(captured).putInt((int) PacketRecord.wireLength(record, 0));
    packets.writeBytes(header.array());
    packets.write(record, PacketRecord.dataStart(record, 0), captured);
  }
}
