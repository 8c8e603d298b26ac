package dev.thimble.sim.replay;

import dev.thimble.agent.query.Talker;
import dev.thimble.agent.statistic.census.WholeCensus;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.core.estimate.Bounded;
import dev.thimble.core.estimate.Fraction;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a device would publish for one question, and how far to trust it.
 *
 * @param estimate the value or the share
 * @param low the least that the truth may be; NaN if only its rank is bounded, or nothing is
 * @param high the most
 * @param basis how sure that is
 */
public record Answer(Number estimate, double low, double high, Basis basis) {
  /** How sure an answer is. */
  public enum Basis {
    /** It is the truth. */
    EXACT,
    /** The truth lies in its range, by what was counted. */
    CERTAIN,
    /** It comes from the sample, and is within its bound with the confidence. */
    CONFIDENCE,
    /** It comes from a sample for which no bound is proved. */
    UNBOUNDED
  }

  /** One for each level; none if there are no numbers. */
  static List<Answer> ofQuantiles(Report report) {
    boolean describesAll = report.describesAllEvents();
    boolean counted = describesAll && WholeCensus.in(report.summary().stats()) != null;
    Double error = report.rankError();
    Basis bySample = error == null ? Basis.UNBOUNDED : error == 0 ? Basis.EXACT : Basis.CONFIDENCE;
    List<Answer> answers = new ArrayList<>();
    for (double q : report.levels()) {
      Bounded bounds = describesAll ? report.bounds(q) : null;
      if (bounds != null) {
        Basis byCensus = bounds.low() == bounds.high() ? Basis.EXACT : Basis.CERTAIN;
        answers.add(
            new Answer(
                bounds.estimate(), bounds.low(), bounds.high(), counted ? byCensus : bySample));
      } else if (report.hasQuantiles()) {
        answers.add(
            new Answer(
                Objects.requireNonNull(report.quantile(q)), Double.NaN, Double.NaN, bySample));
      }
    }
    return answers;
  }

  /** For a talker of this report. */
  public static Answer ofTalker(Report report, Talker talker) {
    Fraction share = talker.share();
    return talker.certain() && share.low() < share.high()
        ? new Answer(share.estimate(), share.low(), share.high(), Basis.CERTAIN)
        : ofShare(report, share);
  }

  /** The different values of a field, or null if they were not counted. */
  public static @Nullable Answer ofDistinct(Report report, String field) {
    Bounded count = report.distinct(field);
    return count == null
        ? null
        : new Answer(
            count.estimate(),
            count.low(),
            count.high(),
            count.low() == count.high() ? Basis.EXACT : Basis.CONFIDENCE);
  }

  /** For a fraction of this report. */
  public static Answer ofShare(Report report, Fraction share) {
    if (!report.hasBounds()) {
      return new Answer(share.estimate(), Double.NaN, Double.NaN, Basis.UNBOUNDED);
    }
    Basis basis = share.low() == share.high() ? Basis.EXACT : Basis.CONFIDENCE;
    return new Answer(share.estimate(), share.low(), share.high(), basis);
  }

  /** Whether it has a low and a high. */
  public boolean hasRange() {
    return !Double.isNaN(low);
  }
}
