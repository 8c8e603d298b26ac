package dev.thimble.agent.format.capture;

import dev.thimble.agent.event.RecordWriter;
import dev.thimble.agent.format.io.ByteInput;
import dev.thimble.agent.format.io.Bytes;
import dev.thimble.agent.format.io.ReadOptions;
import dev.thimble.agent.format.io.TraceReader;
import dev.thimble.agent.support.InputException;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;

/** Reads pcap in either byte order, in microseconds or nanoseconds. */
final class PcapReader extends PacketReader {
  private static final long MICROS = 0xA1B2_C3D4L;
  private static final long NANOS = 0xA1B2_3C4DL;
  // Kuznetzov's variant, which some routers still write, has longer record headers.
  private static final long MODIFIED = 0xA1B2_CD34L;
  private static final int FILE_HEADER = 24;
  private static final int SNAP_OFFSET = 16;

  private byte[] fileHeader = new byte[0];
  private long magic;
  private boolean inPadding;
  private boolean headerIsWritten;

  PcapReader(ByteInput in, ReadOptions options) {
    super(in, options);
    if (!readFileHeader()) {
      throw new InputException(in.name() + ": the capture is cut off within its file header");
    }
  }

  static boolean recognizes(ByteInput in) {
    return in.startsWith(0xD4, 0xC3, 0xB2, 0xA1)
        || in.startsWith(0x4D, 0x3C, 0xB2, 0xA1)
        || in.startsWith(0x34, 0xCD, 0xB2, 0xA1)
        || (in.startsWith(0xA1, 0xB2)
            && in.require(4)
            && isMagic(Bytes.uint32(in.bytes(), in.position(), true)));
  }

  private static boolean isMagic(long word) {
    return word == MICROS || word == NANOS || word == MODIFIED;
  }

  private boolean readFileHeader() {
    if (!load(FILE_HEADER)) {
      return false;
    }
    bigEndian = in.peek(0) == 0xA1;
    magic = field(0);
    int version = Bytes.uint16(in.bytes(), start + 4, bigEndian);
    if (version != 2) {
      throw new InputException(in.name() + ": pcap version " + version + " is not known");
    }
    linkType = (int) field(20) & 0xFFFF;
    // If bit 26 is set, the top four count the 16-bit words of a frame check sequence.
    fcsLength = (field(20) >> 26 & 1) == 0 ? 0 : 2 * (int) (field(20) >> 28);
    dataOffset = magic == MODIFIED ? 24 : 16;
    fileHeader = Arrays.copyOfRange(in.bytes(), start, start + FILE_HEADER);
    return in.skip(FILE_HEADER);
  }

  @Override
  boolean nextPacket() {
    while (!ended) {
      number++;
      if (!load(dataOffset)) {
        return in.buffered() > 0 && !inPadding && endCutOff();
      }
      long length = field(8);
      wireLength = field(12);
      if (length == 0 && passJoin()) {
        continue;
      }
      if (length > MAX_PACKET) {
        throw tooLong("packet", length, MAX_PACKET);
      }
      captured = (int) length;
      size = dataOffset + captured;
      if (!load(size)) {
        return endCutOff();
      }
      in.moveTo(start + size);
      if (wireLength > 0) {
        inPadding = false;
        return true;
      }
      // The zeros that a power failure leaves read as many empty packets; they count as one.
      if (!inPadding) {
        skip("the packet has no length, as in zeros left by a power failure");
      }
      inPadding = true;
    }
    return false;
  }

  @Override
  public boolean hasReady() {
    return !ended
        && in.buffered() >= dataOffset
        && Bytes.uint32(in.bytes(), in.position() + 12, bigEndian) > 0
        && Bytes.uint32(in.bytes(), in.position() + 8, bigEndian) <= in.buffered() - dataOffset;
  }

  /** Passes the second file header of captures joined with cat, or of a restarted tcpdump. */
  private boolean passJoin() {
    long first = Bytes.uint32(in.bytes(), start, in.peek(0) == 0xA1);
    if (wireLength != 0 || !isMagic(first)) {
      return false;
    }
    if (!load(FILE_HEADER)) {
      endCutOff();
      return true;
    }
    if (field(0) != magic || (field(20) & 0xFFFF) != linkType) {
      throw fault("a capture of another kind starts here; join captures with mergecap");
    }
    number--;
    return in.skip(FILE_HEADER);
  }

  @Override
  public long time() {
    return field(0) * NANOS_PER_SECOND + field(4) * (magic == NANOS ? 1 : 1000);
  }

  @Override
  int interfaceKey() {
    return 0;
  }

  @Override
  public boolean shareWriterOf(TraceReader first) {
    if (!(first instanceof PcapReader other)
        || other.magic != magic
        || other.bigEndian != bigEndian
        || other.linkType != linkType) {
      return false;
    }
    // Readers cut packets to the header's snapshot length, so it must cover those of both.
    long snap = Bytes.uint32(fileHeader, SNAP_OFFSET, bigEndian);
    if (snap > Bytes.uint32(other.fileHeader, SNAP_OFFSET, bigEndian)) {
      Bytes.put(other.fileHeader, SNAP_OFFSET, 4, snap, bigEndian);
      return !other.headerIsWritten;
    }
    return true;
  }

  @Override
  public RecordWriter newWriter(OutputStream out) {
    return new RecordWriter() {
      private boolean started;

      @Override
      public void write(byte[] record, int offset, int length) throws IOException {
        begin();
        out.write(record, offset + PacketRecord.HEADER, length - PacketRecord.HEADER);
      }

      @Override
      public void finish() throws IOException {
        begin();
        out.flush();
      }

      private void begin() throws IOException {
        if (!started) {
          started = true;
          headerIsWritten = true;
          out.write(fileHeader);
        }
      }
    };
  }
}
