package dev.thimble.agent.format.signal;

import dev.thimble.agent.format.io.Bytes;

/** Blocks of readings that come one at a time, from text, a polled sensor or a kernel buffer. */
public abstract class ReadingBlocks extends BlockReader {
  private final byte[] block;
  private int frames;
  private long firstTime;

  /** The plan's format is one of {@link SignalFormat#ofReadings}. */
  protected ReadingBlocks(String name, BlockPlan plan, boolean timed) {
    super(name, plan, timed);
    block = new byte[plan.blockBytes()];
  }

  /** Sets one reading of the next frame. */
  protected final void put(int channel, double reading) {
    int at = frames * plan.format().frameBytes() + channel * Double.BYTES;
    Bytes.put(block, at, Double.BYTES, Double.doubleToRawLongBits(reading), false);
  }

  /** The frames that the next block has so far. */
  protected final int gathered() {
    return frames;
  }

  /** Ends a frame, and says whether that showed a block. Only a block's first time is used. */
  protected final boolean endFrame(long time) {
    firstTime = frames == 0 ? time : firstTime;
    if (++frames < plan.frames()) {
      return false;
    }
    frames = 0;
    show(block, 0, firstTime);
    return true;
  }

  /** Counts frames that never came. Those gathered are lost with them, as no block spans a gap. */
  protected final void gap(long missing) {
    lose(frames + missing);
    frames = 0;
  }

  /** Counts the frames gathered as a short last block. */
  protected final void end() {
    skipShortBlock(frames);
    frames = 0;
  }
}
