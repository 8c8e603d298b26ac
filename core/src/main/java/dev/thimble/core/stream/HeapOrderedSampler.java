package dev.thimble.core.stream;

import dev.thimble.core.random.BitSource;
import java.nio.ByteBuffer;

/** A sampler that gives each slot a key, and always changes the slot with the least key next. */
abstract class HeapOrderedSampler extends Sampler {
  final BitSource bits;
  final SlotHeap heap;
  private final long firstKey;

  HeapOrderedSampler(SamplerOptions options, BitSource bits, int keyWidth, long firstKey) {
    super(options, options.size());
    this.bits = bits;
    this.firstKey = firstKey;
    heap = new SlotHeap(options.size(), keyWidth, firstKey);
  }

  @Override
  void resetOwn() {
    heap.reset(firstKey);
  }

  @Override
  long ownStateBits() {
    return heap.stateBits() + Long.SIZE;
  }

  @Override
  int ownSavedBytes() {
    return heap.savedBytes();
  }

  @Override
  void saveOwn(ByteBuffer out) {
    heap.save(out);
  }

  @Override
  void restoreOwn(ByteBuffer in) {
    heap.restore(in);
  }
}
