package dev.thimble.core.stream;

import dev.thimble.core.estimate.ErrorBounds;
import dev.thimble.core.random.BitSource;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * A frugal sampler with one word of storage a slot: what {@link LongReservoir} and {@link
 * DoubleReservoir} share. Offering never allocates; a query copies the sample. Not thread-safe.
 */
public abstract class Reservoir implements StreamSummary {
  final Sampler sampler;
  private final WordSlots slots;

  Reservoir(int size, BitSource bits) {
    sampler = new FrugalSampler(SamplerOptions.ofSize(size), bits);
    slots = new WordSlots(size);
  }

  /** How far the rank of any quantile, or any fraction, can be off; 0 while all values fit. */
  public final double rankError(double confidence) {
    return ErrorBounds.rankError(held(), seen(), confidence);
  }

  @Override
  public final int size() {
    return sampler.size();
  }

  @Override
  public final long seen() {
    return sampler.seen();
  }

  @Override
  public final void reset() {
    sampler.reset();
  }

  @Override
  public final long stateBits() {
    return sampler.stateBits() + (size() + 1L) * Long.SIZE;
  }

  @Override
  public final int savedBytes() {
    return sampler.savedBytes() + size() * Long.BYTES;
  }

  @Override
  public final void save(ByteBuffer out) {
    sampler.save(out);
    for (int slot = 0; slot < held(); slot++) {
      out.putLong(slots.words[slot]);
    }
  }

  @Override
  public final void restore(ByteBuffer in) {
    sampler.restore(in);
    for (int slot = 0; slot < held(); slot++) {
      slots.words[slot] = in.getLong();
    }
  }

  final void offerWord(long word) {
    slots.offered = word;
    sampler.offer(slots);
  }

  /** Skips from {@code index} and returns the index to offer next, or {@code end}. */
  final int skipFrom(int index, int end) {
    int skipped = (int) Math.min(sampler.skippable(), end - index);
    sampler.skip(skipped);
    return index + skipped;
  }

  final long[] words() {
    return Arrays.copyOf(slots.words, held());
  }

  private int held() {
    return (int) Math.min(seen(), size());
  }

  private static final class WordSlots implements Slots {
    final long[] words;
    long offered;

    WordSlots(int size) {
      words = new long[size];
    }

    @Override
    public void fill(int slot) {
      words[slot] = offered;
    }
  }
}
