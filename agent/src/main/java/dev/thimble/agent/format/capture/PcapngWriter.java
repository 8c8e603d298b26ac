package dev.thimble.agent.format.capture;

import dev.thimble.agent.event.RecordWriter;
import dev.thimble.agent.format.io.Bytes;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Writes packet blocks whole, each under its own section and interface. Interfaces with no packet
 * are left out and the rest get one snapshot length, because tcpdump refuses a file whose
 * interfaces differ in that or in link type.
 */
final class PcapngWriter implements RecordWriter {
  private static final int ID_OFFSET = 8;
  private static final int SNAP_OFFSET = 12;

  private final PcapngInterfaces interfaces;
  private final OutputStream out;
  private final List<PcapngInterface> written = new ArrayList<>();
  private final byte[] id = new byte[4];
  private long sectionSnap;

  PcapngWriter(PcapngInterfaces interfaces, OutputStream out) {
    this.interfaces = interfaces;
    this.out = out;
  }

  @Override
  public void write(byte[] record, int offset, int length) throws IOException {
    PcapngInterface source = interfaces.get(PacketRecord.interfaceKey(record, offset));
    int block = offset + PacketRecord.HEADER;
    long type = Bytes.uint32(record, block, source.bigEndian);
    boolean simple = type == PcapngReader.SIMPLE_PACKET;
    // A simple packet block belongs to its section's first interface, which says where it was cut.
    boolean cut =
        PacketRecord.capturedLength(record, offset) < PacketRecord.wireLength(record, offset);
    long snap = simple && cut ? source.snapLength : interfaces.widestSnap();
    if (written.isEmpty()
        || snap != sectionSnap
        || !Arrays.equals(written.get(0).section, source.section)
        || (simple && written.get(0).key != source.key)) {
      startSection(source, snap);
    } else if (!written.contains(source)) {
      describe(source);
    }
    int idWidth = simple ? 0 : type == PcapngReader.OBSOLETE_PACKET ? 2 : 4;
    Bytes.put(id, 0, idWidth, written.indexOf(source), source.bigEndian);
    int rest = block + ID_OFFSET + idWidth;
    out.write(record, block, ID_OFFSET);
    out.write(id, 0, idWidth);
    out.write(record, rest, offset + length - rest);
  }

  @Override
  public void finish() throws IOException {
    if (written.isEmpty()) {
      startSection(interfaces.any(), interfaces.widestSnap());
    }
    out.flush();
  }

  private void startSection(PcapngInterface first, long snap) throws IOException {
    sectionSnap = snap;
    written.clear();
    out.write(first.section);
    describe(first);
  }

  private void describe(PcapngInterface source) throws IOException {
    written.add(source);
    byte[] block = source.block.clone();
    Bytes.put(block, SNAP_OFFSET, 4, sectionSnap, source.bigEndian);
    out.write(block);
  }
}
