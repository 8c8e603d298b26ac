package dev.thimble.agent.output.file;

import dev.thimble.agent.format.capture.PacketRecord;
import dev.thimble.agent.format.capture.PcapBytes;
import dev.thimble.agent.item.Items;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Appends sampled packets to a rotating pcap file. */
final class PacketLog {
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
        packets.writeBytes(PcapBytes.packet(items.record(item++)));
      }
      byte[] header = PcapBytes.fileHeader(linkType);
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
    byte[] start = new byte[(int) Math.min(PcapBytes.FILE_HEADER, log.length())];
    log.seek(0);
    log.readFully(start);
    if (!Arrays.equals(start, Arrays.copyOf(header, start.length))) {
      file.rotate();
    } else if (!mended) {
      log.setLength(start.length < PcapBytes.FILE_HEADER ? 0 : endOfWholePackets(log));
    }
    mended = true;
  }

  private static long endOfWholePackets(RandomAccessFile log) throws IOException {
    ByteBuffer header = ByteBuffer.allocate(PcapBytes.PACKET_HEADER);
    long length = log.length();
    long end = PcapBytes.FILE_HEADER;
    while (end + PcapBytes.PACKET_HEADER <= length) {
      log.seek(end);
      log.readFully(header.array());
      long next = end + PcapBytes.PACKET_HEADER + Integer.toUnsignedLong(header.getInt(8));
      if (next > length || header.getInt(12) == 0) {
        break;
      }
      end = next;
    }
    return end;
  }
}
