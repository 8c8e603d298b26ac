package dev.thimble.core.stream;

import dev.thimble.core.estimate.ErrorBounds;
import dev.thimble.core.estimate.Fraction;
import dev.thimble.core.estimate.Intervals;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;

/**
 * An exact sampler with one word of storage a slot: what {@link LongReservoir} and {@link
 * DoubleReservoir} share. Offering never allocates; a query copies the sample. Not thread-safe.
 */
public abstract class Reservoir implements StreamSummary {
  final Sampler sampler;
  private final BitSource bits;
  private final WordSlots slots;

  Reservoir(SamplerKind kind, int size, BitSource bits) {
    sampler = kind.create(SamplerOptions.ofSize(size), bits);
    this.bits = bits;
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
    Rollback.restore(this, in, this::overwrite);
  }

  /** As {@link #restore}, but leaves a broken state if it throws. */
  final void overwrite(ByteBuffer in) {
    sampler.overwrite(in);
    for (int slot = 0; slot < held(); slot++) {
      slots.words[slot] = in.getLong();
    }
  }

  final void offerWord(long word) {
    slots.offered = word;
    sampler.offer(slots);
  }

  /** The same as offering the word {@code count} times, but skips those that are ignored. */
  final void offerWord(long word, long count) {
    slots.offered = word;
    sampler.offerAll(count, slots);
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

  /** The share of all offered values whose words pass {@code test}. */
  final Fraction fractionOfWords(LongPredicate test, double confidence) {
    long matches = Arrays.stream(slots.words, 0, held()).filter(test).count();
    return Intervals.ofSubset(matches, held(), seen(), confidence);
  }

  final void mergeWords(Reservoir other) {
    if (other == this) {
      throw new IllegalArgumentException("a sample cannot be merged with itself");
    }
    if (other.held() < Math.min(size(), other.seen())) {
      throw new IllegalArgumentException(
          "a sample of "
              + other.size()
              + " cannot fill one of "
              + size()
              + "; merge the larger into the smaller");
    }
    if (other.seen() > SamplerOptions.MAX_EVENTS - seen()) {
      throw new IllegalArgumentException("the streams together have more than 2^62 values");
    }
    if (other.seen() > 0) {
      Merge merge = Merge.ofSubsets(bits, size(), held(), seen(), other.held(), other.seen());
      LongStream own = Arrays.stream(merge.fromFirst()).mapToLong(i -> slots.words[i]);
      LongStream theirs = Arrays.stream(merge.fromSecond()).mapToLong(i -> other.slots.words[i]);
      adopt(LongStream.concat(own, theirs).toArray(), seen() + other.seen());
    }
  }

  /** Writes the sample in order, so that not even its slots tell of the sampler's state. */
  final void write(ByteBuffer out) {
    out.put((byte) (sampler instanceof FastSampler ? 1 : 0)).putInt(size()).putLong(seen());
    Arrays.stream(words()).sorted().forEach(out::putLong);
  }

  static <R extends Reservoir> R read(ByteBuffer in, BitSource bits, Maker<R> maker) {
    byte fast = in.get();
    int size = in.getInt();
    long seen = in.getLong();
    Sampler.requireSaved(fast == 0 || fast == 1, "is of an unknown kind");
    Sampler.requireSaved(seen >= 0 && seen <= SamplerOptions.MAX_EVENTS, "has a wrong count");
    if (Math.min(size, seen) > in.remaining() / Long.BYTES) {
      throw new BufferUnderflowException();
    }
    R result = maker.make(fast == 1 ? SamplerKind.FAST : SamplerKind.FRUGAL, size, bits);
    long[] sample = new long[(int) Math.min(size, seen)];
    Arrays.setAll(sample, i -> in.getLong());
    result.adopt(sample, seen);
    return result;
  }

  /**
   * Goes on from a uniform sample of {@code seen} values. The sampler gets a fresh state by passing
   * as many events. What it evicts next depends on that state, so the values take random slots.
   */
  final void adopt(long[] sample, long seen) {
    sampler.reset();
    sampler.offerAll(seen, Slots.NONE);
    for (int i = 0; i < sample.length; i++) {
      int slot = (int) Draws.uniform(bits, i + 1L);
      slots.words[i] = slots.words[slot];
      slots.words[slot] = sample[i];
    }
  }

  private int held() {
    return (int) Math.min(seen(), size());
  }

  /** A subclass's constructor. */
  interface Maker<R extends Reservoir> {
    R make(SamplerKind kind, int size, BitSource bits);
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
