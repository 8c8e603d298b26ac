package dev.thimble.agent.format.capture;

import dev.thimble.agent.event.RecordWriter;
import dev.thimble.agent.format.io.ByteInput;
import dev.thimble.agent.format.io.Bytes;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TraceReader;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Reads pcapng: any number of sections and interfaces, and all three kinds of packet block. */
final class PcapngReader extends PacketReader {
  static final int SECTION = 0x0A0D_0D0A;
  static final int BYTE_ORDER = 0x1A2B_3C4D;
  static final int INTERFACE = 1;
  static final int OBSOLETE_PACKET = 2;
  static final int SIMPLE_PACKET = 3;
  static final int ENHANCED_PACKET = 6;

  private static final int MAX_SKIPPED_BLOCK = 16 << 20;
  private static final int FRAME = 12;

  private PcapngInterfaces all = new PcapngInterfaces();
  private final List<PcapngInterface> interfaces = new ArrayList<>();
  private int type;
  private int interfaceId;

  PcapngReader(ByteInput in, ReadOptions options) {
    super(in, options);
  }

  /** The block type alone could be blank lines of text, so the byte-order mark counts too. */
  static boolean recognizes(ByteInput in) {
    return in.startsWith(0x0A, 0x0D, 0x0D, 0x0A) && (in.peek(8) == 0x1A || in.peek(11) == 0x1A);
  }

  @Override
  boolean nextPacket() {
    number++;
    while (!ended) {
      if (!load(FRAME)) {
        return in.buffered() > 0 && endCutOff();
      }
      type = (int) field(0);
      if (type == SECTION) {
        bigEndian = in.peek(8) == 0x1A;
      }
      if (!loadBlock()) {
        return endCutOff();
      }
      switch (type) {
        case ENHANCED_PACKET, OBSOLETE_PACKET, SIMPLE_PACKET -> {
          readPacket();
          return true;
        }
        case SECTION -> readSection();
        case INTERFACE -> readInterface();
        default -> {}
      }
    }
    return false;
  }

  /** Moves past the block, leaving it in the buffer if it is of use; false if it is cut off. */
  private boolean loadBlock() {
    long length = field(4);
    int least =
        switch (type) {
          case ENHANCED_PACKET, OBSOLETE_PACKET -> 32;
          case SECTION -> 28;
          case INTERFACE -> 20;
          case SIMPLE_PACKET -> 16;
          default -> FRAME;
        };
    if (length < least || length % 4 != 0) {
      return failUnlessZerosFrom(4, "a block cannot be " + length + " bytes long");
    }
    boolean held = least > FRAME;
    int limit = held ? MAX_PACKET : MAX_SKIPPED_BLOCK;
    if (length > limit) {
      throw tooLong("block", length, limit);
    }
    size = held ? (int) length : 4;
    if (!(held || in.skip(length - 4)) || !load(size)) {
      return false;
    }
    if (field(size - 4) != length) {
      return failUnlessZerosFrom(size - 4, "the two lengths of a block differ");
    }
    in.moveTo(start + size);
    return true;
  }

  private boolean failUnlessZerosFrom(int offset, String damage) {
    in.skip(offset);
    while (in.peek(0) == 0) {
      in.skip(1);
    }
    if (in.peek(0) > 0) {
      throw fault(damage + "; the capture is damaged");
    }
    return false;
  }

  private void readSection() {
    if (field(8) != BYTE_ORDER || Bytes.uint16(in.bytes(), start + 12, bigEndian) != 1) {
      throw fault("a section header is damaged, or not of pcapng version 1");
    }
    all.startSection(Arrays.copyOfRange(in.bytes(), start, start + size), bigEndian);
    interfaces.clear();
  }

  private void readInterface() {
    PcapngInterface described =
        all.describe(interfaces.size(), Arrays.copyOfRange(in.bytes(), start, start + size));
    if (described == null) {
      throw fault(
          String.format(
              "the interfaces are over the limit of %s, or of %s MiB of descriptions",
              PcapngInterfaces.MAX_COUNT, PcapngInterfaces.MAX_BYTES >> 20));
    }
    interfaces.add(described);
  }

  private void readPacket() {
    long id =
        switch (type) {
          case ENHANCED_PACKET -> field(8);
          case OBSOLETE_PACKET -> Bytes.uint16(in.bytes(), start + 8, bigEndian);
          default -> 0;
        };
    if (id >= interfaces.size()) {
      throw fault("interface " + id + " has not been described; the capture is damaged");
    }
    interfaceId = (int) id;
    PcapngInterface source = interfaces.get(interfaceId);
    linkType = source.linkType;
    fcsLength = source.fcsLength;
    long length;
    if (type == SIMPLE_PACKET) {
      dataOffset = 12;
      wireLength = field(8);
      length = Math.min(wireLength, size - 16);
      length = source.snapLength == 0 ? length : Math.min(length, source.snapLength);
    } else {
      dataOffset = 28;
      wireLength = field(24);
      length = field(20);
    }
    if (length > size - dataOffset - 4) {
      throw fault("the packet is longer than its block; the capture is damaged");
    }
    captured = (int) length;
  }

  @Override
  public long time() {
    return type == SIMPLE_PACKET
        ? NO_TIME
        : interfaces.get(interfaceId).time(field(12) << 32 | field(16));
  }

  @Override
  int interfaceKey() {
    return interfaces.get(interfaceId).key;
  }

  @Override
  public boolean shareWriterOf(TraceReader first) {
    if (!(first instanceof PcapngReader other)) {
      return false;
    }
    all = other.all;
    return true;
  }

  @Override
  public RecordWriter newWriter(OutputStream out) {
    return new PcapngWriter(all, out);
  }
}
