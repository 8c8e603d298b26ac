package dev.thimble.agent.format.signal;

import dev.thimble.agent.format.io.ByteInput;
import dev.thimble.agent.format.io.Bytes;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.InputException;

/**
 * The blocks of a WAV file, or of several end to end. The stated length is believed only if a chunk
 * or the end follows it, since a recorder that loses its power leaves a length that is too short.
 */
final class WavBlocks extends RawBlocks {
  // Tags and markers are short. A greater length after four letters is more likely sound.
  private static final long LONGEST_TRAILING_CHUNK = 1 << 26;

  private WavHeader header;
  private long dataStart;
  private long dataEnd;

  WavBlocks(ByteInput in, WavHeader header, BlockPlan plan, FrameClock clock) {
    super(in, plan, clock);
    this.header = header;
    begin();
  }

  private void begin() {
    dataStart = in.offset();
    dataEnd = dataStart + Math.min(header.dataBytes(), WavHeader.UNKNOWN - dataStart);
  }

  @Override
  protected boolean buffer(int bytes) {
    while (dataEnd - in.offset() < bytes && in.require((int) (dataEnd - in.offset()))) {
      int left = (int) (dataEnd - in.offset());
      int pad = (int) (header.dataBytes() % 2);
      if (!endsAt(left + pad) && !(pad == 1 && endsAt(left))) {
        readOnPastStatedEnd();
        break;
      }
      pad = endsAt(left + pad) ? pad : 0;
      skipShortBytes(left);
      in.skip(pad);
      if (!findNextFile()) {
        dataEnd = WavHeader.UNKNOWN;
        return false;
      }
    }
    if (super.buffer(bytes)) {
      return true;
    }
    if (dataEnd != WavHeader.UNKNOWN && !in.cutOff()) {
      notices.warn(
          in.name()
              + ": it is cut short: the header promises "
              + framesIn(dataEnd)
              + ", and there are "
              + framesIn(in.offset()));
    }
    dataEnd = WavHeader.UNKNOWN;
    return false;
  }

  /** Whether what stands so many bytes ahead is no longer sound. */
  private boolean endsAt(int at) {
    if (!in.require(at + WavHeader.CHUNK_HEAD)
        || WavHeader.startsAt(in, at)
        || WavHeader.has(in, at, "ID3")
        || (WavHeader.has(in, at, "TAG") && in.peek(at + 128) < 0)) {
      return true;
    }
    return WavHeader.startsChunk(in, at) && chunkSize(at) < LONGEST_TRAILING_CHUNK;
  }

  private long chunkSize(int at) {
    return Bytes.uint32(in.bytes(), in.position() + at + 4, header.bigEndian());
  }

  private void readOnPastStatedEnd() {
    if (header.dataBytes() > 0) {
      notices.warn(
          in.name()
              + ": the header promises "
              + framesIn(dataEnd)
              + ", but more follow; reading to the end");
    }
    dataEnd = WavHeader.UNKNOWN;
  }

  private String framesIn(long end) {
    return Formatting.counted((end - dataStart) / plan.format().frameBytes(), "frame");
  }

  private boolean findNextFile() {
    while (in.require(WavHeader.CHUNK_HEAD) && !WavHeader.startsAt(in, 0)) {
      if (WavHeader.has(in, 0, "data")) {
        notices.warn(in.name() + ": byte " + in.offset() + ": a second data chunk is passed over");
      }
      WavHeader.skipChunk(in, WavHeader.startsChunk(in, 0) ? chunkSize(0) : WavHeader.ALL_ONES);
    }
    if (!WavHeader.startsAt(in, 0)) {
      in.skip(in.buffered());
      return false;
    }
    header = WavHeader.read(in);
    if (!header.format().equals(plan.format())) {
      throw new InputException(
          in.name()
              + ": byte "
              + in.offset()
              + ": another WAV file follows, with "
              + header.format().inWords()
              + " in place of "
              + plan.format().inWords());
    }
    begin();
    return true;
  }
}
