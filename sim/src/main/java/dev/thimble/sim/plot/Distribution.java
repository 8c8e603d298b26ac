package dev.thimble.sim.plot;

import dev.thimble.agent.query.Questions;
import dev.thimble.agent.statistic.census.ValueCounts;
import dev.thimble.agent.statistic.census.WholeCensus;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.json.Payload;
import dev.thimble.agent.summary.json.Published;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.core.estimate.Bounded;
import dev.thimble.core.estimate.Census;
import dev.thimble.core.estimate.Histogram;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * How the values of some windows are spread. A window without a census of what its sample describes
 * gets one that is made to have its quantiles, so that all pool alike, each by its events.
 *
 * @param counts the values
 * @param basis the weakest of the windows' grounds
 */
record Distribution(Histogram counts, Basis basis) {
  // A multiple of 100, so that a window's own percentiles come back unchanged.
  private static final int LEVELS = 200;
  private static final Histogram NONE = new Census(Census.DEFAULT_BINS).snapshot();

  /** Where a distribution is known from, the best first. */
  enum Basis {
    CENSUS,
    /** Made to have the quantiles of a census that was fitted. */
    FITTED,
    SAMPLE,
    /** Straight lines between the published quantiles, which say nothing below the median. */
    SUMMARY
  }

  /** That of one window, or null if it tells none. */
  static @Nullable Distribution of(Published published) {
    Summary window = published.summary();
    Histogram census = WholeCensus.in(window.stats());
    if (census != null && census.count() > 0 && window.describesAllEvents()) {
      boolean large = census.maxBins() > NONE.maxBins();
      return new Distribution(large ? NONE.merge(census) : census, Basis.CENSUS);
    }
    ValueCounts loose = window.census();
    if (loose != null) {
      return new Distribution(
          counts(q -> loose.quantile(q, new double[0]).estimate(), window.tally().seen()),
          Basis.FITTED);
    }
    Number min = window.tally().min();
    Number max = window.tally().max();
    long seen = window.tally().seen();
    if (min == null || max == null || seen == 0) {
      return null;
    }
    if (published.payload() == Payload.FULL) {
      Report report = new Report(window, Questions.USUAL);
      DoubleUnaryOperator sampled = q -> Objects.requireNonNull(report.quantile(q)).doubleValue();
      return report.hasQuantiles() ? new Distribution(counts(sampled, seen), Basis.SAMPLE) : null;
    }
    TreeMap<Double, Double> known = new TreeMap<>();
    published.quantiles().forEach((level, bounded) -> known.put(level, bounded.estimate()));
    known.values().removeIf(value -> !(value >= min.doubleValue() && value <= max.doubleValue()));
    if (!known.containsKey(0.5)) {
      return null;
    }
    known.putAll(Map.of(0.0, min.doubleValue(), 1.0, max.doubleValue()));
    return new Distribution(counts(q -> between(known, q), seen), Basis.SUMMARY);
  }

  /** Those of two sets of windows together. */
  static @Nullable Distribution pool(@Nullable Distribution a, @Nullable Distribution b) {
    if (a == null || b == null) {
      return a == null ? b : a;
    }
    return new Distribution(a.counts.merge(b.counts), Collections.max(List.of(a.basis, b.basis)));
  }

  /** Null if the windows do not tell. */
  @Nullable Double quantile(double q) {
    return basis == Basis.SUMMARY && q < 0.5 ? null : counts.quantile(q, new double[0]).estimate();
  }

  /** Whether the quantile is no estimate. */
  boolean isExact(double q) {
    Bounded bounds = counts.quantile(q, new double[0]);
    return basis == Basis.CENSUS && bounds.low() == bounds.high();
  }

  private static double between(TreeMap<Double, Double> known, double q) {
    Map.Entry<Double, Double> below = Objects.requireNonNull(known.floorEntry(q));
    Map.Entry<Double, Double> above = Objects.requireNonNull(known.ceilingEntry(q));
    if (below.getValue() >= above.getValue()) {
      return below.getValue();
    }
    double part = (q - below.getKey()) / (above.getKey() - below.getKey());
    return Math.min(above.getValue(), below.getValue() * (1 - part) + above.getValue() * part);
  }

  private static Histogram counts(DoubleUnaryOperator quantile, long seen) {
    TreeMap<Double, Long> bins = new TreeMap<>();
    long counted = 0;
    for (int level = 1; level <= LEVELS; level++) {
      long rank = seen / LEVELS * level + (seen % LEVELS * level + LEVELS - 1) / LEVELS;
      if (rank > counted) {
        bins.merge(quantile.applyAsDouble(levelFor(level, seen)) + 0.0, rank - counted, Long::sum);
      }
      counted = rank;
    }
    double[] values = bins.keySet().stream().mapToDouble(value -> value).toArray();
    long[] counts = bins.values().stream().mapToLong(count -> count).toArray();
    return Histogram.of(Census.DEFAULT_BINS, 0, values, values, counts);
  }

  // Of fewer events than levels, one event answers for several: it must be right for those shown.
  private static double levelFor(int level, long seen) {
    double own = (double) level / LEVELS;
    return Questions.USUAL_LEVELS.stream()
        .filter(usual -> usual >= own && Math.ceil(usual * seen) == Math.ceil(own * seen))
        .findFirst()
        .orElse(own);
  }
}
