package dev.thimble.agent.format.capture;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.format.io.Bytes;

/** An interface description block, with the header of the section that it stands in. */
final class PcapngInterface {
  private static final int OPTIONS = 16;
  private static final int RESOLUTION = 9;
  private static final int FCS_LENGTH = 13;
  private static final int OFFSET = 14;
  private static final long NANOS = PacketReader.NANOS_PER_SECOND;
  private static final long MAX_SECONDS = Long.MAX_VALUE / NANOS - 1;

  final int key;
  final byte[] section;
  final byte[] block;
  final boolean bigEndian;
  final int linkType;
  final long snapLength;
  int fcsLength;
  private long ticksPerSecond = 1_000_000;
  private long offsetSeconds;

  PcapngInterface(int key, byte[] section, byte[] block, boolean bigEndian) {
    this.key = key;
    this.section = section;
    this.block = block;
    this.bigEndian = bigEndian;
    linkType = Bytes.uint16(block, 8, bigEndian);
    snapLength = Bytes.uint32(block, 12, bigEndian);
    int end = block.length - 4;
    for (int at = OPTIONS; at + 4 <= end; ) {
      int code = Bytes.uint16(block, at, bigEndian);
      int length = Bytes.uint16(block, at + 2, bigEndian);
      at += 4;
      if (code == 0 || at + length > end) {
        break;
      }
      if (code == RESOLUTION && length == 1) {
        ticksPerSecond = ticksPerSecond(block[at]);
      } else if (code == FCS_LENGTH && length == 1) {
        // Some writers count bits, and some bytes.
        fcsLength = (block[at] & 0xFF) / ((block[at] & 0xFF) < Byte.SIZE ? 1 : Byte.SIZE);
      } else if (code == OFFSET && length == 8) {
        offsetSeconds = Bytes.int64(block, at, bigEndian);
      }
      at += (length + 3) & ~3;
    }
  }

  /** A power of ten, or of two if the top bit is set; 0 if it does not fit. */
  private static long ticksPerSecond(byte resolution) {
    int power = resolution & 0x7F;
    if (resolution < 0) {
      return power < 63 ? 1L << power : 0;
    }
    return power <= 18 ? (long) Math.pow(10, power) : 0;
  }

  /** Nanoseconds since the epoch, or no time if they do not fit in a long. */
  long time(long ticks) {
    if (ticksPerSecond == 0) {
      return Event.NO_TIME;
    }
    long whole = ticks / ticksPerSecond;
    long seconds = whole + offsetSeconds;
    if (ticks < 0 || seconds > MAX_SECONDS || seconds < -MAX_SECONDS) {
      return Event.NO_TIME;
    }
    long rest = ticks - whole * ticksPerSecond;
    long nanos;
    if (ticksPerSecond <= MAX_SECONDS) {
      nanos = rest * NANOS / ticksPerSecond;
    } else if (ticksPerSecond % NANOS == 0) {
      nanos = rest / (ticksPerSecond / NANOS);
    } else {
      nanos = Math.multiplyHigh(rest << Long.numberOfLeadingZeros(ticksPerSecond), 2 * NANOS);
    }
    return seconds * NANOS + nanos;
  }
}
