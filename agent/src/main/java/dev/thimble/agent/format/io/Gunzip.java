package dev.thimble.agent.format.io;

import java.io.EOFException;
import java.io.IOException;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import java.util.zip.ZipException;

/**
 * Reads gzip (RFC 1952) of any number of members. The JDK's reader asks {@code available()} whether
 * another member follows, and so loses data on a slow pipe.
 */
public final class Gunzip extends DecodingStream {
  private static final int HEADER_CRC = 2;
  private static final int EXTRA = 4;
  private static final int NAME = 8;
  private static final int COMMENT = 16;

  private final Inflater inflater = new Inflater(true);
  private final CRC32 crc = new CRC32();
  private final Notices notices;
  private boolean inMember;

  private Gunzip(ByteInput source, Notices notices) {
    super(source);
    this.notices = notices;
  }

  /** Whether the input starts as gzip does. */
  public static boolean recognizes(ByteInput in) {
    return in.startsWith(0x1F, 0x8B);
  }

  /** The input, inflated. */
  public static ByteInput open(ByteInput in, Notices notices) {
    return new ByteInput(new Gunzip(in, notices), in.name());
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    while (inMember || startMember()) {
      if (inflater.finished()) {
        endMember();
        continue;
      }
      int count = inflate(into, offset, length);
      if (count > 0 || length == 0) {
        crc.update(into, offset, count);
        return count;
      }
      if (!inflater.finished() && !source.require(1)) {
        throw cutOff();
      }
    }
    return -1;
  }

  private int inflate(byte[] into, int offset, int length) throws ZipException {
    try {
      inflater.setInput(source.bytes(), source.position(), source.buffered());
      int count = inflater.inflate(into, offset, length);
      source.moveTo(source.limit() - inflater.getRemaining());
      return count;
    } catch (DataFormatException e) {
      throw new ZipException("the gzip data is damaged (" + e.getMessage() + ")");
    }
  }

  private boolean startMember() throws IOException {
    while (source.peek(0) == 0) {
      source.skip(1);
    }
    if (source.peek(0) < 0) {
      return false;
    }
    if (take(2) != 0x8B1F || take(1) != 8) {
      throw new ZipException("the gzip data is damaged, or followed by something else");
    }
    long flags = take(1);
    take(6);
    if ((flags & EXTRA) != 0) {
      source.skip(take(2));
    }
    for (int text = NAME; text <= COMMENT; text <<= 1) {
      boolean more = (flags & text) != 0;
      while (more) {
        more = take(1) != 0;
      }
    }
    if ((flags & HEADER_CRC) != 0) {
      take(2);
    }
    inflater.reset();
    crc.reset();
    inMember = true;
    return true;
  }

  private void endMember() throws IOException {
    if (take(4) != crc.getValue() || take(4) != (inflater.getBytesWritten() & 0xFFFF_FFFFL)) {
      throw new ZipException("the gzip data is damaged (its checksum is wrong)");
    }
    inMember = false;
  }

  private long take(int count) throws EOFException {
    if (!source.require(count)) {
      throw cutOff();
    }
    long value = 0;
    for (int i = 0; i < count; i++) {
      value |= (long) source.peek(i) << (8 * i);
    }
    source.skip(count);
    return value;
  }

  private EOFException cutOff() {
    notices.warn(source.name() + ": the gzip data is cut off; using the records that are whole");
    return new EOFException();
  }
}
