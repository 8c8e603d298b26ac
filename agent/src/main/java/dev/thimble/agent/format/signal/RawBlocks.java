package dev.thimble.agent.format.signal;

import dev.thimble.agent.format.io.ByteInput;
import org.jspecify.annotations.Nullable;

/** The blocks of a stream of frames, which are measured where they lie in the input's buffer. */
public class RawBlocks extends BlockReader {
  private static final long BYTES_BEFORE_THREADS = 1 << 20;

  protected final ByteInput in;
  private final FrameClock clock;
  private long threadsFrom = Long.MAX_VALUE;
  private @Nullable MeasuredAhead ahead;

  /** The input stands at a frame's first byte. */
  public RawBlocks(ByteInput in, BlockPlan plan, FrameClock clock) {
    super(in.name(), plan, clock.isTimed());
    this.in = in;
    this.clock = clock;
  }

  /** Lets other threads read ahead, if the input turns out to be long. */
  public final void allowThreads() {
    threadsFrom = BYTES_BEFORE_THREADS;
  }

  @Override
  final ChannelMeter @Nullable [] measuredAlready() {
    return ahead == null ? null : ahead.at(in.offset() - plan.blockBytes());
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
    if (in.offset() >= threadsFrom) {
      threadsFrom = Long.MAX_VALUE;
      ahead = MeasuredAhead.start(in, plan);
    }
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
