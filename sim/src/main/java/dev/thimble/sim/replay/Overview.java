package dev.thimble.sim.replay;

import dev.thimble.agent.query.Talker;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.core.estimate.Fraction;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The first trial's answers for a whole series, taken as one window, beside the truth.
 *
 * @param report its sample, with all that was counted
 * @param quantiles for each level; empty if there are no numbers
 * @param talkers for each field of {@code --top}
 * @param exact the truth
 */
public record Overview(
    Report report, List<Answer> quantiles, List<List<Talker>> talkers, ExactAnswers exact) {
  /** For level number {@code index}; null if the sampler gave none. */
  public @Nullable Answer quantile(int index) {
    return quantiles.isEmpty() ? null : quantiles.get(index);
  }

  /** For query number {@code index}; null if the sampler gave none. */
  public @Nullable Answer fraction(int index) {
    Fraction share = report.fraction(report.queries().get(index));
    return share == null ? null : Answer.ofShare(report, share);
  }
}
