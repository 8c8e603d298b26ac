package dev.thimble.core.stream;

import dev.thimble.core.bits.PackedArray;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;

/**
 * Keeps one event in each slot, exactly uniformly and independently of the other slots.
 *
 * <p>Each slot draws the position of its next event, with O(log n) bits on average, and does so
 * about ln n times. That position is its key in the heap.
 *
 * <p>Vitter's skips in finite bits, after Bhattacharya, Issac, Jaiswal and Kumar, "Sampling in
 * Space Restricted Settings", section 1.4.
 */
final class VitterSampler extends HeapOrderedSampler {
  VitterSampler(SamplerOptions options, BitSource bits) {
    super(options, bits, PackedArray.widthOf(options.maxEvents()), 0);
  }

  @Override
  void decide(long position, Slots slots) {
    while (heap.topKey() <= position) {
      int slot = heap.topSlot();
      heap.raiseTop(nextPosition(position + 1));
      keep(slot, position, slots);
    }
    stopAt(heap.topKey());
  }

  @Override
  public int select(int[] chosen) {
    return selectFirst(seen() == 0 ? 0 : size(), chosen);
  }

  // After i events, the next position kept is p or more with chance i/p.
  private long nextPosition(long events) {
    // So it is 2i or more half the time, and then the law is the one for 2i events, not for i.
    long from = events;
    while (from < maxEvents() && bits.nextBit() == 1) {
      from *= 2;
    }
    while (from < maxEvents()) {
      // Position p has weight 1/(p(p + 1)); accept it by its ratio to the greatest weight.
      long position = from + Draws.uniform(bits, from);
      if (Draws.bernoulli(bits, from, position) && Draws.bernoulli(bits, from + 1, position + 1)) {
        return Math.min(position, maxEvents());
      }
    }
    return maxEvents();
  }
}
