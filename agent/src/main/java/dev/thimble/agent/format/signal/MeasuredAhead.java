package dev.thimble.agent.format.signal;

import dev.thimble.agent.event.BlockMeasure;
import dev.thimble.agent.format.io.Block;
import dev.thimble.agent.format.io.ByteInput;
import dev.thimble.agent.format.io.ReadAhead;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Measures a long recording on all cores. Each thread reads a piece of it, and measures the blocks
 * that lie wholly in that piece. The reader measures the others, so no result depends on this.
 */
final class MeasuredAhead {
  private static final int LEAST_CHANNEL_BYTES = 256;

  private final BlockPlan plan;
  private final long origin;
  private final ReadAhead<Piece> pieces;

  private final class Piece extends Block {
    final ChannelMeter[][] blocks = new ChannelMeter[CAPACITY / plan.blockBytes()][];
    long firstBlock;
    int count;

    Piece() {
      for (int block = 0; block < blocks.length; block++) {
        blocks[block] = ChannelMeter.allOf(plan);
      }
    }

    void measure(Workspace work) {
      int skipped = Math.floorMod(origin - offset(), plan.blockBytes());
      firstBlock = offset() + skipped;
      count = Math.max(0, length() - skipped) / plan.blockBytes();
      for (int block = 0; block < count; block++) {
        work.load(bytes(), START + skipped + block * plan.blockBytes());
        for (ChannelMeter meter : blocks[block]) {
          meter.measure(work, false);
        }
      }
    }
  }

  private MeasuredAhead(ByteInput in, BlockPlan plan, int threads) {
    this.plan = plan;
    origin = in.offset();
    List<Consumer<Piece>> workers = new ArrayList<>();
    while (workers.size() < threads) {
      Workspace work = new Workspace(plan);
      workers.add(piece -> piece.measure(work));
    }
    pieces = in.readAhead(workers, Piece::new);
  }

  /** Starts the threads, if they would help. The input stands at a block's first byte. */
  static @Nullable MeasuredAhead start(ByteInput in, BlockPlan plan) {
    // The A filter runs on from block to block.
    for (BlockPlan.Column column : plan.columns()) {
      if (column.measure() == BlockMeasure.LEVEL_A) {
        return null;
      }
    }
    int threads = ReadAhead.usefulThreads();
    boolean fits =
        plan.blockBytes() >= LEAST_CHANNEL_BYTES * plan.channels().size()
            && plan.blockBytes() <= Block.CAPACITY;
    return threads > 0 && fits ? new MeasuredAhead(in, plan, threads) : null;
  }

  /** The measures of the block at this offset of the input, if a thread has taken them. */
  ChannelMeter @Nullable [] at(long offset) {
    Piece piece = pieces.current();
    if (piece == null || offset < piece.firstBlock) {
      return null;
    }
    long block = (offset - piece.firstBlock) / plan.blockBytes();
    return block < piece.count && piece.firstBlock + block * plan.blockBytes() == offset
        ? piece.blocks[(int) block]
        : null;
  }
}
