package dev.thimble.core.stream;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;
import java.nio.ByteBuffer;

/**
 * Keeps a uniform subset, to floating-point accuracy, by drawing the gaps between kept events.
 *
 * <p>Draws two doubles and a slot for each of the about k ln(n/k) events that it keeps.
 *
 * <p>Li's Algorithm L, "Reservoir-Sampling Algorithms of Time Complexity O(n(1 + log(N/n)))".
 */
final class SkipSampler extends Sampler {
  private final BitSource bits;
  // Were every event given a uniform key, this would be the greatest of the k least.
  private double threshold = 1;

  SkipSampler(SamplerOptions options, BitSource bits) {
    super(options, options.size());
    this.bits = bits;
  }

  @Override
  void decide(long position, Slots slots) {
    if (position < size()) {
      keep((int) position, position, slots);
    } else if (position > size() || drawGapFrom(position) == 0) {
      int slot = (int) Draws.uniform(bits, size());
      drawGapFrom(position + 1);
      keep(slot, position, slots);
    }
  }

  @Override
  public int select(int[] chosen) {
    return selectFirst((int) Math.min(seen(), size()), chosen);
  }

  private long drawGapFrom(long position) {
    threshold *= StrictMath.exp(StrictMath.log(Draws.unit(bits)) / size());
    long gap = (long) (StrictMath.log(Draws.unit(bits)) / StrictMath.log1p(-threshold));
    stopAt(position + Math.min(gap, maxEvents() - position));
    return gap;
  }

  @Override
  void resetOwn() {
    threshold = 1;
  }

  @Override
  long ownStateBits() {
    return Double.SIZE;
  }

  @Override
  int ownSavedBytes() {
    return Double.BYTES;
  }

  @Override
  void saveOwn(ByteBuffer out) {
    out.putDouble(threshold);
  }

  @Override
  void restoreOwn(ByteBuffer in) {
    threshold = in.getDouble();
    requireSaved(threshold > 0 && threshold <= 1, "has a threshold that is no probability");
  }
}
