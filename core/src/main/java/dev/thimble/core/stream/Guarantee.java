package dev.thimble.core.stream;

/** What a sampler's answer is a sample of. It decides the error bound, and how samples merge. */
public enum Guarantee {
  /** A uniform subset of all events. */
  UNIFORM_SUBSET,
  /** Independent draws, with replacement, in proportion to weight if there is one. */
  INDEPENDENT_DRAWS,
  /** Successive draws in proportion to weight, without replacement. */
  WEIGHTED_SUBSET,
  /** A uniform subset of the most recent events. */
  RECENT_SUBSET,
  /** A uniform subset of the values whose count is not zero. */
  DISTINCT_VALUES
}
