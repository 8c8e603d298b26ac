package dev.thimble.agent.format.capture;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Every different interface that a pcapng stream has described, kept so that a sample of its
 * packets can be written later, from any thread.
 */
final class PcapngInterfaces {
  static final int MAX_COUNT = 4096;
  static final int MAX_BYTES = 4 << 20;

  private final Map<Identity, PcapngInterface> known = new HashMap<>();
  private final List<PcapngInterface> byKey = new ArrayList<>();
  private byte[] section = new byte[0];
  private boolean bigEndian;
  private long bytes;
  private long widestSnap = -1;

  private record Identity(ByteBuffer section, int id, ByteBuffer block) {}

  /** Starts a section with this header block. */
  synchronized void startSection(byte[] header, boolean bigEndian) {
    // A sample has another length than its source, and -1 stands for "not stated".
    Arrays.fill(header, 16, 24, (byte) -1);
    section = header;
    this.bigEndian = bigEndian;
  }

  /** The current section's interface of this number; null if there are too many to keep. */
  synchronized @Nullable PcapngInterface describe(int id, byte[] block) {
    Identity identity = new Identity(ByteBuffer.wrap(section), id, ByteBuffer.wrap(block));
    PcapngInterface found = known.get(identity);
    if (found == null) {
      bytes += block.length + section.length;
      if (byKey.size() == MAX_COUNT || bytes > MAX_BYTES) {
        return null;
      }
      found = new PcapngInterface(byKey.size(), section, block, bigEndian);
      known.put(identity, found);
      byKey.add(found);
      widestSnap =
          widestSnap == 0 || found.snapLength == 0 ? 0 : Math.max(widestSnap, found.snapLength);
    }
    return found;
  }

  /** A snapshot length that serves every interface; 0 stands for no limit. */
  synchronized long widestSnap() {
    return Math.max(widestSnap, 0);
  }

  synchronized PcapngInterface get(int key) {
    return byKey.get(key);
  }

  /** The first interface, or else an Ethernet one: tcpdump reads no file that has none. */
  synchronized PcapngInterface any() {
    if (!byKey.isEmpty()) {
      return byKey.get(0);
    }
    ByteBuffer header = ByteBuffer.allocate(28);
    header.putInt(PcapngReader.SECTION).putInt(28).putInt(PcapngReader.BYTE_ORDER);
    header.putInt(1 << 16).putLong(-1).putInt(28);
    ByteBuffer block = ByteBuffer.allocate(20).putInt(PcapngReader.INTERFACE).putInt(20);
    block.putInt(LinkLayers.ETHERNET << 16).putInt(0).putInt(20);
    return new PcapngInterface(0, header.array(), block.array(), true);
  }
}
