package dev.thimble.core.stream;

import dev.thimble.core.random.BitSource;
import java.util.Locale;
import java.util.Objects;
import java.util.StringJoiner;

/** The catalog. Commands, configuration, tests and the audit all find their samplers here. */
public enum SamplerKind {
  /** An exact uniform subset, for log2 C(n, k) random bits and about 100 more, up to n = 10^13. */
  FRUGAL(Guarantee.UNIFORM_SUBSET, Weights.NONE),
  /** An exact uniform subset by the textbook method, with a draw for every event. */
  RESERVOIR(Guarantee.UNIFORM_SUBSET, Weights.NONE),
  /** A uniform subset to floating-point accuracy, by drawing the gaps between kept events. */
  SKIP(Guarantee.UNIFORM_SUBSET, Weights.NONE),
  /** A uniform subset by a random key for every event. */
  HEAP(Guarantee.UNIFORM_SUBSET, Weights.NONE),
  /** Exact independent draws, each for O(log^2 n) random bits. */
  VITTER(Guarantee.INDEPENDENT_DRAWS, Weights.NONE),
  /** Exact independent draws with a worst-case bound on bits; each may have no answer. */
  CHOP(Guarantee.INDEPENDENT_DRAWS, Weights.WHOLE),
  /** Exact independent draws that always answer, each for about 2 log2 W + 9 random bits. */
  CHOP_EXACT(Guarantee.INDEPENDENT_DRAWS, Weights.WHOLE),
  /** Draws without replacement, by real weights. */
  WEIGHTED(Guarantee.WEIGHTED_SUBSET, Weights.REAL),
  /** An exact uniform subset of the most recent events. */
  SLIDING(Guarantee.RECENT_SUBSET, Weights.NONE),
  /** A uniform subset of the values whose count is not zero; see {@link DistinctSampler}. */
  DISTINCT(Guarantee.DISTINCT_VALUES, Weights.NONE),
  /** An exact uniform subset, in less time than {@link #FRUGAL} and for many more random bits. */
  FAST(Guarantee.UNIFORM_SUBSET, Weights.NONE);

  /** The weights that a sampler takes. */
  public enum Weights {
    /** None: every event counts alike. */
    NONE,
    /** Integers, through {@code WholeWeighted}. */
    WHOLE,
    /** Real numbers, through {@code RealWeighted}. */
    REAL
  }

  private final Guarantee guarantee;
  private final Weights weights;

  SamplerKind(Guarantee guarantee, Weights weights) {
    this.guarantee = guarantee;
    this.weights = weights;
  }

  /** The sampler with this {@link #label}; the error for any other lists them all. */
  public static SamplerKind named(String label) {
    StringJoiner known = new StringJoiner(", ");
    for (SamplerKind kind : values()) {
      if (kind.label().equalsIgnoreCase(label)) {
        return kind;
      }
      known.add(kind.label());
    }
    throw new IllegalArgumentException("no sampler \"" + label + "\"; the samplers are " + known);
  }

  /** The name in commands, configuration and results, such as {@code chop-exact}. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** What its answer is a sample of. */
  public Guarantee guarantee() {
    return guarantee;
  }

  /** The weights it takes. */
  public Weights weights() {
    return weights;
  }

  /** Whether it keeps events in slots, and so can be made by {@link #create}. */
  public boolean hasSlots() {
    return guarantee != Guarantee.DISTINCT_VALUES;
  }

  /** Makes a sampler that draws from {@code bits}. */
  public Sampler create(SamplerOptions options, BitSource bits) {
    Objects.requireNonNull(bits, "bits");
    // A switch, not a factory for each constant, so that only the sampler in use is loaded.
    return switch (this) {
      case FRUGAL -> new FrugalSampler(options, bits);
      case FAST -> new FastSampler(options, bits);
      case RESERVOIR -> new ReservoirSampler(options, bits);
      case SKIP -> new SkipSampler(options, bits);
      case HEAP -> new HeapSampler(options, bits);
      case VITTER -> new VitterSampler(options, bits);
      case CHOP -> new ChopSampler(options, bits);
      case CHOP_EXACT -> new ExactChopSampler(options, bits);
      case WEIGHTED -> new WeightedSampler(options, bits);
      case SLIDING -> new SlidingSampler(options, bits);
      case DISTINCT ->
          throw new UnsupportedOperationException("distinct has no slots; make a DistinctSampler");
    };
  }
}
