package dev.thimble.agent.format.signal;

import dev.thimble.agent.format.io.ByteInput;

/** The blocks of a stream of frames, which are measured where they lie in the input's buffer. */
public class RawBlocks extends BlockReader {
  protected final ByteInput in;
  private final FrameClock clock;

  /** The input stands at a frame's first byte. */
  public RawBlocks(ByteInput in, BlockPlan plan, FrameClock clock) {
    super(in.name(), plan, clock.isTimed());
    this.in = in;
    this.clock = clock;
  }

  /** Buffers so many bytes of frames with no gap in them; false at the end. */
  protected boolean buffer(int bytes) {
    if (in.require(bytes)) {
      return true;
    }
    skipShortBytes(in.buffered());
    return false;
  }

  /** Passes buffered bytes that fill no block. */
  protected final void skipShortBytes(int bytes) {
    int frameBytes = plan.format().frameBytes();
    skipShortBlock((bytes + frameBytes - 1L) / frameBytes);
    in.moveTo(in.position() + bytes);
  }

  @Override
  protected final boolean nextBlock() {
    if (!buffer(plan.blockBytes())) {
      return false;
    }
    show(in.bytes(), in.position(), clock.timeOf(position(), plan.frames()));
    in.moveTo(in.position() + plan.blockBytes());
    return true;
  }

  @Override
  public void close() {
    in.close();
  }
}
