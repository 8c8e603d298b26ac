package dev.thimble.sim.fleet;

import dev.thimble.agent.query.Questions;
import dev.thimble.agent.statistic.distinct.DistinctStatistic;
import dev.thimble.agent.statistic.top.TopStatistic;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.merge.Merger;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.window.spec.SampleSpec;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Puts a user's questions to merged samples, and warns once if one is smaller than was asked. */
public final class MergeAnswers {
  private final SampleSpec spec;
  private final int size;
  private final Consumer<String> warn;
  private boolean warnedOfSize;
  private boolean warnedOfDistinct;

  /** {@code sized} says whether the user chose the spec's size. */
  public MergeAnswers(SampleSpec spec, boolean sized, Consumer<String> warn) {
    this.spec = spec;
    this.size = sized ? spec.options().size() : Merger.ANY_SIZE;
    this.warn = warn;
  }

  /** The size to give a {@link Merger}. */
  public int size() {
    return size;
  }

  /** What is asked. */
  public Questions questions() {
    return spec.questions();
  }

  /** Evidence for what is asked, with no windows yet. */
  public PooledEvidence newEvidence() {
    return new PooledEvidence(questions());
  }

  /**
   * The answers, also on all that the windows counted. A question that does not fit the items is a
   * {@code UsageException}.
   *
   * @param evidence null if the windows share their random bits, so that they cannot be pooled
   */
  public Report report(Summary result, @Nullable PooledEvidence evidence) {
    int kept = result.items().size();
    if (kept > 0) {
      spec.questions().requireFieldsOf(result.design().subject());
    }
    if (kept < size && kept < result.design().population() && !warnedOfSize) {
      warnedOfSize = true;
      warn.accept(
          "the size is capped at " + kept + ", since an input that left events out holds no more");
    }
    Set<String> counted = DistinctStatistic.fieldsIn(result.stats());
    if (result.tally().seen() > 0
        && !counted.containsAll(questions().distinct())
        && !warnedOfDistinct) {
      warnedOfDistinct = true;
      warn.accept(
          "a distinct count cannot be made afterwards, and not every window has the one that was asked for");
    }
    Questions all = questions().plus(TopStatistic.tablesIn(result.stats()).keySet(), counted);
    return new Report(result, all, evidence == null ? null : evidence.beyond(result));
  }
}
