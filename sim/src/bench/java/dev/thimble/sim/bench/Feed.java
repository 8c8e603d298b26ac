package dev.thimble.sim.bench;

import dev.thimble.core.random.SeededBits;
import dev.thimble.core.stream.DistinctSampler;
import dev.thimble.core.stream.RealWeighted;
import dev.thimble.core.stream.Sampler;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.core.stream.SamplerOptions;
import dev.thimble.core.stream.Slots;
import dev.thimble.core.stream.StreamSummary;
import dev.thimble.core.stream.WholeWeighted;
import org.openjdk.jmh.annotations.CompilerControl;

/** Offers readings to a sampler one at a time, and stores those it keeps, as a caller would. */
abstract class Feed implements Slots {
  private final StreamSummary summary;
  private final long[] kept;
  long offered;

  private Feed(StreamSummary summary, int slots) {
    this.summary = summary;
    kept = new long[slots];
  }

  /** Every event has weight 1. For {@code distinct}, every event is a new value. */
  static Feed plain(SamplerKind kind, SamplerOptions options) {
    if (!kind.hasSlots()) {
      return distinct(DistinctSampler.withHashSeed(options, 1, 1));
    }
    Sampler sampler = kind.create(options, new SeededBits(1));
    return new Feed(sampler, sampler.slotCount()) {
      @Override
      @CompilerControl(CompilerControl.Mode.DONT_INLINE)
      void offerEach(long[] block) {
        Sampler local = sampler;
        for (long value : block) {
          if (!local.skipIfIgnored()) {
            offered = value;
            local.offer(this);
          }
        }
      }
    };
  }

  /** Every event weighs its value. */
  static Feed weighted(SamplerKind kind, SamplerOptions options) {
    Sampler sampler = kind.create(options, new SeededBits(1));
    if (sampler instanceof RealWeighted real) {
      return new Feed(sampler, sampler.slotCount()) {
        @Override
        @CompilerControl(CompilerControl.Mode.DONT_INLINE)
        void offerEach(long[] block) {
          RealWeighted local = real;
          for (long value : block) {
            offered = value;
            local.offer((double) value, this);
          }
        }
      };
    }
    return new Feed(sampler, sampler.slotCount()) {
      @Override
      @CompilerControl(CompilerControl.Mode.DONT_INLINE)
      void offerEach(long[] block) {
        WholeWeighted whole = (WholeWeighted) sampler;
        for (long value : block) {
          offered = value;
          whole.offer(value, this);
        }
      }
    };
  }

  private static Feed distinct(DistinctSampler sketch) {
    long[] key = new long[1];
    return new Feed(sketch, 0) {
      @Override
      void offerEach(long[] block) {
        for (long value : block) {
          key[0] += value;
          sketch.update(key, 1);
        }
      }
    };
  }

  /** Starts a window, fills it by repeating the block, and returns the events seen. */
  final long window(long[] block, int events) {
    summary.reset();
    for (int left = events; left > 0; left -= block.length) {
      offerEach(block);
    }
    return summary.seen();
  }

  @Override
  public final void fill(int slot) {
    kept[slot] = offered;
  }

  abstract void offerEach(long[] block);
}
