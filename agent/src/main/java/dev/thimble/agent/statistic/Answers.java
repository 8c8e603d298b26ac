package dev.thimble.agent.statistic;

import dev.thimble.agent.query.Query;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.query.Talker;
import dev.thimble.core.estimate.Bounded;
import dev.thimble.core.estimate.Fraction;
import java.util.List;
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

  /** The largest keys for a name such as {@code src:bytes}, the largest first. */
  List<Talker> top(String name);

  /** How many different values a field had, or null if they were not counted. */
  @Nullable Bounded distinct(String field);

  /** Whether any bound is proved for the sample. If not, every share from it spans 0 to 1. */
  boolean hasBounds();

  /**
   * Whether its JSON leaves out the keys that would be null, or that follow from its sample alone.
   */
  boolean isLean();
}
