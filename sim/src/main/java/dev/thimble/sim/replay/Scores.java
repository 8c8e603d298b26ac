package dev.thimble.sim.replay;

import dev.thimble.agent.summary.Questions;
import dev.thimble.agent.summary.Report;
import dev.thimble.agent.window.SampleSpec;
import dev.thimble.core.estimate.Fraction;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * How the samples of some trials stand to the truth. Each window of each trial is one sample. A
 * figure that nothing was measured for is NaN.
 */
public final class Scores {
  /** A sampler is flagged when a sound one would do as badly with less than this chance. */
  public static final double FALSE_ALARM_RATE = 0.001;

  // Sums of weights are rounded, so a sample of everything can seem off by this much.
  private static final double ROUNDING = 1e-9;
  // Errors are counted in bins of 7 bits' precision: the top of their form as floats.
  private static final int BIN_SHIFT = 16;

  private final double confidence;
  private final double target;
  private final ErrorStats worst = new ErrorStats();
  private final ErrorStats promised = new ErrorStats();
  private final NavigableMap<Integer, Long> bins = new TreeMap<>();
  private final List<ErrorStats> ranks = errors(Questions.USUAL_LEVELS.size());
  private final List<ErrorStats> values = errors(Questions.USUAL_LEVELS.size());
  private final List<ErrorStats> fractions;
  private final long[] fractionsCovered;
  private long samples;
  private long unanswered;
  private long covered;
  private long overTarget;
  private double randomBits;
  private long stateBits;

  /** Also counts the samples whose error is over {@code target}. */
  Scores(SampleSpec spec, double target) {
    confidence = spec.confidence();
    this.target = target;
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
    double error = rounded(sample.worstError(exact.mass()));
    worst.add(error);
    bins.merge(Float.floatToRawIntBits((float) error) >>> BIN_SHIFT, 1L, Long::sum);
    overTarget += error > target + ROUNDING ? 1 : 0;
    Double bound = report.rankError();
    if (bound != null) {
      promised.add(bound);
      covered += error <= bound ? 1 : 0;
    }
    for (int i = 0; i < exact.quantiles().size(); i++) {
      double q = Questions.USUAL_LEVELS.get(i);
      Number sampled = Objects.requireNonNull(report.quantile(q));
      ranks.get(i).add(rounded(sample.errorOf(q, sampled, exact.mass())));
      values.get(i).add(Math.abs(sampled.doubleValue() - exact.quantiles().get(i).doubleValue()));
    }
    for (int i = 0; i < fractions.size(); i++) {
      Fraction share = Objects.requireNonNull(report.fraction(report.queries().get(i)));
      double off = rounded(Math.abs(share.estimate() - exact.fractions().get(i)));
      fractions.get(i).add(off);
      fractionsCovered[i] += bound != null && off <= bound ? 1 : 0;
    }
  }

  private static double rounded(double error) {
    return error < ROUNDING ? 0 : error;
  }

  /** Sums of doubles depend on their order, so add trials in theirs. */
  void addAll(Scores other) {
    worst.addAll(other.worst);
    promised.addAll(other.promised);
    other.bins.forEach((bin, count) -> bins.merge(bin, count, Long::sum));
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
    overTarget += other.overTarget;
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
  public ErrorStats worstErrors() {
    return worst;
  }

  /** The error that this share of the samples stay within, rounded up by less than 1%. */
  public double errorWithin(double share) {
    long sum = 0;
    for (Map.Entry<Integer, Long> bin : bins.entrySet()) {
      sum += bin.getValue();
      if ((double) sum / (double) worst.count() >= share) {
        double edge = bin.getKey() == 0 ? 0 : Float.intBitsToFloat((bin.getKey() + 1) << BIN_SHIFT);
        return Math.min(edge, worst.max());
      }
    }
    return Double.NaN;
  }

  /** The errors in rank of quantile number {@code index} of {@code Questions.USUAL_LEVELS}. */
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

  long answered() {
    return worst.count();
  }

  long overTarget() {
    return overTarget;
  }
}
