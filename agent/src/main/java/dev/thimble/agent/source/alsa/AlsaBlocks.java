package dev.thimble.agent.source.alsa;

import dev.thimble.agent.format.io.ByteInput;
import dev.thimble.agent.format.signal.BlockPlan;
import dev.thimble.agent.format.signal.FrameClock;
import dev.thimble.agent.format.signal.RawBlocks;
import dev.thimble.agent.source.process.Child;
import dev.thimble.agent.support.FaultLog;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.IoFaults;
import java.io.IOException;

/**
 * The blocks that arecord captures. It reports an overrun on standard error and leaves the gap
 * unmarked among the frames, so all frames that might hold the gap are dropped with it.
 */
final class AlsaBlocks extends RawBlocks {
  // Frames that come this long after the report, to a reader that was waiting, follow the gap.
  private static final long CLEARLY_LATER_NANOS = 5_000_000;

  private final Child arecord;
  private final ArecordMessages messages;
  private final FaultLog overruns;

  AlsaBlocks(ByteInput in, BlockPlan plan, Child arecord, ArecordMessages messages) {
    super(in, plan, FrameClock.live(plan.format().rate()));
    this.arecord = arecord;
    this.messages = messages;
    overruns = new FaultLog(in.name());
  }

  @Override
  protected boolean buffer(int bytes) {
    while (in.buffered() < bytes) {
      int before = in.buffered();
      long began = System.nanoTime();
      boolean more = in.readMore();
      long lost = messages.takeLostFrames();
      if (lost > 0) {
        long reported = messages.lastOverrun();
        boolean followsGap =
            reported - began > 0 && System.nanoTime() - reported > CLEARLY_LATER_NANOS;
        drop(followsGap || !more ? before : (long) in.buffered() + inPipe(), lost);
      }
      if (!more) {
        skipShortBytes(in.buffered());
        AlsaSource.throwFaultOf(arecord);
        return false;
      }
    }
    return true;
  }

  private void drop(long bytes, long lostFrames) {
    int frameBytes = plan.format().frameBytes();
    long frames = (bytes + frameBytes - 1) / frameBytes;
    in.skip(frames * frameBytes);
    lose(frames + lostFrames);
    overruns.report(
        "an overrun lost "
            + Formatting.counted(frames + lostFrames, "frame")
            + ", which count as dropped; the board was too busy to read the card");
  }

  private int inPipe() {
    try {
      return arecord.available();
    } catch (IOException e) {
      throw IoFaults.cannot("read", in.name(), e);
    }
  }
}
