package dev.thimble.agent.statistic;

import dev.thimble.agent.query.Query;
import dev.thimble.agent.query.Questions;
import dev.thimble.core.estimate.Bounded;
import dev.thimble.core.estimate.Fraction;
import org.jspecify.annotations.Nullable;

/** A result's answers, each from its counts where those settle it, and else from its sample. */
public interface Answers {
  /** What was counted. */
  Stats stats();

  /** What was asked. */
  Questions questions();

  /** Quantile {@code q} of all events, or null if nothing describes them all. */
  @Nullable Bounded bounds(double q);

  /** The share that matches, or null if nothing tells. */
  @Nullable Fraction fraction(Query query);

  /** Whether any bound is proved for the sample. If not, every share from it spans 0 to 1. */
  boolean hasBounds();

  /**
   * Whether its JSON leaves out the keys that would be null, or that follow from its sample alone.
   */
  boolean isLean();
}
