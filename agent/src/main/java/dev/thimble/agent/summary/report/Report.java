package dev.thimble.agent.summary.report;

import dev.thimble.agent.event.Flow;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.query.Query;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.query.Talker;
import dev.thimble.agent.statistic.Answers;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.Metric;
import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.statistic.census.ValueCounts;
import dev.thimble.agent.statistic.distinct.DistinctStatistic;
import dev.thimble.agent.statistic.sums.Sums;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.Summary;
import dev.thimble.core.estimate.Bounded;
import dev.thimble.core.estimate.ErrorBounds;
import dev.thimble.core.estimate.Fraction;
import dev.thimble.core.estimate.Intervals;
import dev.thimble.core.estimate.Quantiles;
import dev.thimble.core.stream.Guarantee;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The answers that a summary gives, each from the best that it holds. Immutable. */
public final class Report implements Answers {
  private final Summary summary;
  private final Questions questions;
  private final @Nullable Evidence evidence;
  private final boolean lean;
  // Sorted on first use, so that the thread which closes a window does not wait for it.
  private volatile @Nullable Ranking ranking;

  /** The items in order of value, and what each counts as in that order. */
  private record Ranking(int[] byValue, double[] masses) {}

  /** Answers these questions. */
  public Report(Summary summary, Questions questions) {
    this(summary, questions, null);
  }

  /** The same for a merge, which knows more than its sample holds. */
  public Report(Summary summary, Questions questions, @Nullable Evidence evidence) {
    this(summary, questions, evidence, false);
  }

  private Report(Summary summary, Questions questions, @Nullable Evidence evidence, boolean lean) {
    this.lean = lean;
    this.summary = summary;
    this.questions = questions;
    this.evidence = evidence;
  }

  /** The window. */
  public Summary summary() {
    return summary;
  }

  @Override
  public Questions questions() {
    return questions;
  }

  /** The chance that estimates are within their bounds. */
  public double confidence() {
    return questions.confidence();
  }

  /** For a merge that knows more than its sample holds, the items of all its windows; else 0. */
  public long pooledItems() {
    return evidence == null ? 0 : evidence.items();
  }

  /** The fractions that were asked for. */
  public List<Query> queries() {
    return questions.fractions();
  }

  /** The quantiles that were asked for. */
  public List<Double> levels() {
    return questions.levels();
  }

  /** See {@link Summary#describesAllEvents}. */
  public boolean describesAllEvents() {
    return summary.describesAllEvents();
  }

  /** The sum of all values; null if it is unknown or overflows. */
  public @Nullable Double sum() {
    Sums sums = summary.stats().get(Sums.class);
    return sums == null || !Double.isFinite(sums.sum()) ? null : sums.sum();
  }

  /** Their mean, if it is known. */
  public @Nullable Double mean() {
    Sums sums = summary.stats().get(Sums.class);
    return sums == null ? null : sums.mean();
  }

  /** Whether there are numeric items to take quantiles of. */
  public boolean hasQuantiles() {
    return size() > 0 && summary.design().subject().isNumeric();
  }

  /** Quantile {@code q} of the sample alone, or null unless it {@link #hasQuantiles}. */
  public @Nullable Number quantile(double q) {
    return hasQuantiles()
        ? summary.items().number(ranking().byValue()[Quantiles.index(q, ranking().masses())])
        : null;
  }

  /**
   * Quantile {@code q} of all events. Its bounds are certain if there is a census, and else hold
   * with the confidence. Null if nothing describes all events.
   */
  @Override
  public @Nullable Bounded bounds(double q) {
    ValueCounts census = summary.stats().get(ValueCounts.class);
    double[] sorted = new double[hasQuantiles() && describesAllEvents() ? size() : 0];
    for (int rank = 0; rank < sorted.length; rank++) {
      sorted[rank] = summary.items().value(ranking().byValue()[rank]);
    }
    if (census != null) {
      return census.quantile(q, sorted);
    }
    Double error = rankError();
    Number min = summary.tally().min();
    Number max = summary.tally().max();
    if (sorted.length == 0 || error == null || min == null || max == null) {
      return null;
    }
    return new Bounded(
        q == 0
            ? min.doubleValue()
            : q == 1 ? max.doubleValue() : sorted[Quantiles.index(q, sorted.length)],
        q - error <= 0 ? min.doubleValue() : sorted[Quantiles.index(q - error, sorted.length)],
        q + error > 1 ? max.doubleValue() : sorted[Quantiles.index(q + error, sorted.length)]);
  }

  /** The quantile to show: that of all events, unless the sample describes something else. */
  public @Nullable Number answer(double q) {
    Bounded bounds = describesAllEvents() ? bounds(q) : null;
    return bounds == null ? quantile(q) : (Number) bounds.estimate();
  }

  /** The item that has {@code rank} others before it in order of value. */
  public int itemAt(int rank) {
    return ranking().byValue()[rank];
  }

  /** What the item of this rank counts as, beside the others. */
  public double massAt(int rank) {
    return ranking().masses()[rank];
  }

  /** The bound on the rank of each of the sample's quantiles; null if empty or none is proved. */
  public @Nullable Double rankError() {
    int size = size();
    Design design = summary.design();
    if (size == 0 || !hasBounds()) {
      return null;
    }
    double error =
        design.kind().guarantee() == Guarantee.INDEPENDENT_DRAWS
            ? ErrorBounds.rankError(size, confidence())
            : ErrorBounds.rankError(size, design.population(), confidence());
    return error + (1 - error) * unsampledShare();
  }

  /** Whether any bound is proved for such a sample. If not, every share spans 0 to 1. */
  @Override
  public boolean hasBounds() {
    return !isWeightedSubset() || size() >= summary.design().population();
  }

  /** The share that matches, within the narrowest sound bounds; null if nothing tells. */
  @Override
  public @Nullable Fraction fraction(Query query) {
    long seen = summary.tally().seen();
    if (seen == 0) {
      return null;
    }
    long[] matches = summary.certainMatches(query);
    double low = (double) matches[0] / seen;
    double high = (double) matches[1] / seen;
    if (low == high) {
      return new Fraction(low, low, high);
    }
    Fraction likely = evidence == null ? null : evidence.share(query, confidence());
    likely = likely == null ? sampleFraction(query) : likely;
    if (likely == null) {
      return high - low < 1 ? new Fraction((low + high) / 2, low, high) : null;
    }
    return narrowed(likely, low, high);
  }

  /**
   * An interval for all events, from one for all but a share of them about which nothing is known.
   */
  public static Fraction widened(Fraction known, double unknownShare) {
    return new Fraction(
        known.estimate(),
        known.low() * (1 - unknownShare),
        known.high() + (1 - known.high()) * unknownShare);
  }

  /** The overlap of an interval with certain bounds, which holds as often as the interval does. */
  public static Fraction narrowed(Fraction likely, double least, double most) {
    double low = least;
    double high = most;
    if (likely.low() <= high && likely.high() >= low) {
      low = Math.max(low, likely.low());
      high = Math.min(high, likely.high());
    }
    return new Fraction(Math.max(low, Math.min(high, likely.estimate())), low, high);
  }

  /** The share that matches by the sample alone, or null if that is empty. */
  public @Nullable Fraction sampleFraction(Query asked) {
    Query query = questions.forSample(asked);
    Flow scratch = new Flow();
    double matching = 0;
    for (int rank = 0; rank < size(); rank++) {
      matching +=
          query.matches(summary.items(), ranking().byValue()[rank], scratch)
              ? ranking().masses()[rank]
              : 0;
    }
    return size() == 0 ? null : shareOf(matching, confidence(), false);
  }

  @Override
  public List<Talker> top(String name) {
    return TopAnswers.of(this, name, evidence);
  }

  @Override
  public @Nullable Bounded distinct(String field) {
    return DistinctStatistic.count(stats(), field, summary.tally().seen(), confidence());
  }

  /** Roughly the bytes of heap that it holds, for those who queue reports. */
  public long heapBytes() {
    byte[] sketch = summary.design().sketch();
    long bytes = 1024 + 12L * size() + summary.items().heapBytes();
    for (Counted part : summary.stats().parts()) {
      bytes += part.heapBytes();
    }
    return bytes + (sketch == null ? 0 : sketch.length);
  }

  Fraction shareOf(double mass, double confidence, boolean chosenBySample) {
    if (isWeightedSubset()) {
      return Fraction.around(
          Math.min(1, mass / Arrays.stream(ranking().masses()).sum()), hasBounds() ? 0 : 1);
    }
    Design design = summary.design();
    // 0 stands for draws, whose bounds also hold for a subset of a population of unknown size.
    long population =
        switch (design.kind().guarantee()) {
          case INDEPENDENT_DRAWS -> 0;
          case WEIGHTED_SUBSET -> summary.tally().seen();
          default -> design.population() == Design.MORE ? 0 : design.population();
        };
    Fraction share =
        chosenBySample
            ? Intervals.ofTopKey((long) mass, size(), population, confidence)
            : population == 0
                ? Intervals.ofDraws((long) mass, size(), confidence)
                : Intervals.ofSubset((long) mass, size(), population, confidence);
    return widened(share, unsampledShare());
  }

  private double unsampledShare() {
    return (double) summary.unsampled() / summary.tally().seen();
  }

  private boolean isWeightedSubset() {
    return summary.design().kind().guarantee() == Guarantee.WEIGHTED_SUBSET
        && summary.items().has(Field.WEIGHT);
  }

  @Override
  public Stats stats() {
    return summary.stats();
  }

  @Override
  public boolean isLean() {
    return lean;
  }

  /** The same answers, whose JSON {@link #isLean}. */
  public Report lean() {
    return new Report(summary, questions, evidence, true);
  }

  /** The numbers of every statistic, and the answers on fractions, talkers and distinct values. */
  public List<Metric> metrics() {
    List<Metric> metrics = new ArrayList<>();
    for (Counted part : stats().parts()) {
      metrics.addAll(part.metrics());
    }
    for (Query query : queries()) {
      Fraction share = fraction(query);
      if (share != null) {
        metrics.add(
            new Metric(
                "fraction",
                "Share of the last window's events that match.",
                Map.of("match", query.text()),
                share.estimate(),
                Map.of("share", share.estimate())));
      }
    }
    for (String name : questions.top()) {
      metrics.addAll(TopAnswers.metrics(name, top(name), this));
    }
    for (String field : questions.distinct()) {
      Bounded count = distinct(field);
      if (count != null) {
        metrics.add(
            new Metric(
                "distinct",
                "Different values of a field in the last window.",
                Map.of("field", field),
                count.estimate(),
                Map.of()));
      }
    }
    return metrics;
  }

  private int size() {
    return summary.items().size();
  }

  private Ranking ranking() {
    Ranking known = ranking;
    if (known == null) {
      int[] byValue = summary.items().orderByValue();
      double[] masses = new double[byValue.length];
      Arrays.fill(masses, 1);
      // Independent draws were made by weight, so they already count alike.
      if (isWeightedSubset()) {
        for (int rank = 0; rank < masses.length; rank++) {
          masses[rank] = summary.items().getReal(Field.WEIGHT, byValue[rank]);
        }
        masses = Quantiles.adjustedWeights(masses, summary.design().logThreshold());
      }
      known = new Ranking(byValue, masses);
      ranking = known;
    }
    return known;
  }
}
