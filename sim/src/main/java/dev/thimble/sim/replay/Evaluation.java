package dev.thimble.sim.replay;

import org.jspecify.annotations.Nullable;

/**
 * What a replay found for one plan.
 *
 * @param experiment the plan with its trace and its truth
 * @param trials the number of trials
 * @param scores their scores
 * @param advice the sizes for the error that was asked for, if one was
 */
public record Evaluation(
    Experiment experiment, int trials, Scores scores, @Nullable SizeAdvice advice) {
  /** The binomial test's p-value; NaN with no bound, or where samples are not independent. */
  public double pValue() {
    boolean sharedHashes = experiment.plan().spec().hashSeed() != null && experiment.windows() > 1;
    return sharedHashes ? Double.NaN : scores.pValue();
  }

  /** Whether the coverage is too far below the confidence to be chance. */
  public boolean flagged() {
    return pValue() < Scores.FALSE_ALARM_RATE;
  }
}
