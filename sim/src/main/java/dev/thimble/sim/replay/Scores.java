package dev.thimble.sim.replay;

import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.window.spec.SampleSpec;
import dev.thimble.core.estimate.Fraction;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * How the samples of some trials stand to the truth. Each window of each trial is one sample. A
 * figure that nothing was measured for is NaN.
 */
public final class Scores {
  /** A sampler is flagged when a sound one would do as badly with less than this chance. */
  public static final double FALSE_ALARM_RATE = 0.001;

  private final double confidence;
  private final WorstErrors worst;
  private final AnswerScores answers;
  private final ErrorStats promised = new ErrorStats();
  private final List<ErrorStats> ranks;
  private final List<ErrorStats> values;
  private final List<ErrorStats> fractions;
  private final long[] fractionsCovered;
  private long samples;
  private long unanswered;
  private long covered;

  private double randomBits;
  private long stateBits;

  /** Also counts the samples whose error is over {@code target}. */
  Scores(SampleSpec spec, double target) {
    confidence = spec.confidence();
    worst = new WorstErrors(target);
    answers = new AnswerScores(spec.questions(), target);
    ranks = errors(spec.questions().levels().size());
    values = errors(ranks.size());
    fractions = errors(spec.fractions().size());
    fractionsCovered = new long[fractions.size()];
  }

  private static List<ErrorStats> errors(int count) {
    return Stream.generate(ErrorStats::new).limit(count).toList();
  }

  void add(RankedSample sample, ExactAnswers exact) {
    Report report = sample.report();
    samples++;
    randomBits += (double) report.summary().tally().randomBits();
    stateBits = Math.max(stateBits, report.summary().tally().stateBits());
    if (exact.values() == 0) {
      return;
    }
    if (report.summary().items().size() == 0) {
      unanswered++;
      return;
    }
    double error = WorstErrors.rounded(sample.worstError(exact.mass()));
    worst.add(error);
    answers.add(sample, exact);
    Double bound = report.rankError();
    if (bound != null) {
      promised.add(bound);
      covered += error <= bound ? 1 : 0;
    }
    for (int i = 0; i < exact.quantiles().size(); i++) {
      double q = report.levels().get(i);
      Number sampled = Objects.requireNonNull(report.quantile(q));
      ranks.get(i).add(WorstErrors.rounded(sample.errorOf(q, sampled, exact.mass())));
      values.get(i).add(Math.abs(sampled.doubleValue() - exact.quantiles().get(i).doubleValue()));
    }
    for (int i = 0; i < fractions.size(); i++) {
      Fraction share = Objects.requireNonNull(report.sampleFraction(report.queries().get(i)));
      double off = WorstErrors.rounded(Math.abs(share.estimate() - exact.fractions().get(i)));
      fractions.get(i).add(off);
      fractionsCovered[i] += bound != null && off <= bound ? 1 : 0;
    }
  }

  /** Sums of doubles depend on their order, so add trials in theirs. */
  void addAll(Scores other) {
    worst.addAll(other.worst);
    promised.addAll(other.promised);
    answers.addAll(other.answers);
    for (int i = 0; i < ranks.size(); i++) {
      ranks.get(i).addAll(other.ranks.get(i));
      values.get(i).addAll(other.values.get(i));
    }
    for (int i = 0; i < fractions.size(); i++) {
      fractions.get(i).addAll(other.fractions.get(i));
      fractionsCovered[i] += other.fractionsCovered[i];
    }
    samples += other.samples;
    unanswered += other.unanswered;
    covered += other.covered;

    randomBits += other.randomBits;
    stateBits = Math.max(stateBits, other.stateBits);
  }

  /** Of the samples that promise a bound, the share in which every quantile is within it. */
  public double coverage() {
    return (double) covered / (double) promised.count();
  }

  /** The chance that a sampler which just keeps its promise covers no more samples than this. */
  public double pValue() {
    long bounded = promised.count();
    return bounded == 0 ? Double.NaN : Binomial.atMost(covered, bounded, confidence);
  }

  /** The widest bound that a sample promised. */
  public double rankError() {
    return promised.max();
  }

  /** The rank error of each sample's worst quantile. */
  public WorstErrors worst() {
    return worst;
  }

  /** The scores of the answers that a device would publish. All else is of the sample alone. */
  public AnswerScores answers() {
    return answers;
  }

  /** The errors in rank of level number {@code index}. */
  public ErrorStats rankErrors(int index) {
    return ranks.get(index);
  }

  /** The same, in the unit of the values. */
  public ErrorStats valueErrors(int index) {
    return values.get(index);
  }

  /** The errors of the estimate for one query. */
  public ErrorStats fractionErrors(int index) {
    return fractions.get(index);
  }

  /** The share of the samples with a bound whose range for one query holds the truth. */
  public double fractionCoverage(int index) {
    return (double) fractionsCovered[index] / (double) promised.count();
  }

  /** The samples that are empty though there was something to sample. */
  public long unanswered() {
    return unanswered;
  }

  /** The mean for one window. */
  public double randomBits() {
    return randomBits / (double) samples;
  }

  /** The most that a window held. */
  public long stateBits() {
    return stateBits;
  }
}
