package dev.thimble.core.stream;

import dev.thimble.core.random.BitSource;

/**
 * Keeps a uniform subset: the events with the greatest random keys.
 *
 * <p>Draws a 64-bit key for every event, so it never skips. A tie at the edge of the sample, which
 * has chance about n / 2^64, goes to the earlier event.
 */
final class HeapSampler extends HeapOrderedSampler {
  HeapSampler(SamplerOptions options, BitSource bits) {
    super(options, bits, Long.SIZE, Long.MAX_VALUE);
  }

  @Override
  void decide(long position, Slots slots) {
    long key = bits.nextBits(Long.SIZE);
    if (position < size()) {
      heap.insert((int) position, key);
      keep((int) position, position, slots);
    } else if (key > heap.topKey()) {
      int slot = heap.topSlot();
      heap.raiseTop(key);
      keep(slot, position, slots);
    }
  }

  @Override
  public int select(int[] chosen) {
    return selectFirst((int) Math.min(seen(), size()), chosen);
  }
}
