package dev.thimble.agent.format.signal;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import org.jspecify.annotations.Nullable;

/** One thread's room to decode a block in. */
final class Workspace {
  private final BlockPlan plan;
  private final double[] readings;

  // For 16-bit mono and stereo. A view is of one array, so each block is copied into that first.
  private final byte[] copy;
  private final ShortBuffer view;
  private final short @Nullable [] shorts;
  private byte[] frames = new byte[0];
  private int offset;

  Workspace(BlockPlan plan) {
    this.plan = plan;
    readings = new double[plan.frames()];
    boolean common = plan.format().encoding().isPcm16() && plan.format().channels().size() <= 2;
    copy = new byte[common ? plan.blockBytes() : 0];
    view = ByteBuffer.wrap(copy).order(ByteOrder.LITTLE_ENDIAN).asShortBuffer();
    shorts = common ? new short[view.capacity()] : null;
  }

  /** Turns to the block at {@code from}. */
  void load(byte[] bytes, int from) {
    frames = bytes;
    offset = from;
    if (shorts != null) {
      System.arraycopy(bytes, from, copy, 0, copy.length);
      view.get(0, shorts);
    }
  }

  /** The block's frames, if they are 16-bit mono or stereo. */
  short @Nullable [] shorts() {
    return shorts;
  }

  /** The readings at one place of the frames, which the caller may change. */
  double[] decode(int channel) {
    Encoding encoding = plan.format().encoding();
    encoding.decode(
        frames, offset + channel * encoding.bytes(), plan.format().frameBytes(), readings);
    return readings;
  }
}
