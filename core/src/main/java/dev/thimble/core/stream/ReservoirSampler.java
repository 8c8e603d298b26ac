package dev.thimble.core.stream;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;
import java.nio.ByteBuffer;

/**
 * Keeps k events, every k-subset with exactly the same chance, for about n log2 n random bits.
 *
 * <p>The textbook method, Waterman's Algorithm R. It draws for every event, so it never skips.
 * Allocates only in the constructor. Not thread-safe.
 */
final class ReservoirSampler extends Sampler {
  private final BitSource bits;

  ReservoirSampler(SamplerOptions options, BitSource bits) {
    super(options, options.size());
    this.bits = bits;
  }

  @Override
  void decide(long position, Slots slots) {
    long slot = position < size() ? position : Draws.uniform(bits, position + 1);
    if (slot < size()) {
      keep((int) slot, position, slots);
    }
  }

  @Override
  public int select(int[] chosen) {
    return selectFirst((int) Math.min(seen(), size()), chosen);
  }

  @Override
  void resetOwn() {}

  @Override
  long ownStateBits() {
    return 0;
  }

  @Override
  int ownSavedBytes() {
    return 0;
  }

  @Override
  void saveOwn(ByteBuffer out) {}

  @Override
  void restoreOwn(ByteBuffer in) {}
}
