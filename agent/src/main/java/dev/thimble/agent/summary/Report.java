package dev.thimble.agent.summary;

import dev.thimble.agent.event.Flow;
import dev.thimble.core.estimate.ErrorBounds;
import dev.thimble.core.estimate.Fraction;
import dev.thimble.core.estimate.Quantiles;
import dev.thimble.core.stream.Guarantee;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The answers that a summary gives, each with the bound that fits its sampler. Immutable. */
public final class Report {
  /** The quantiles that every result shows. */
  public static final List<Double> QUANTILES = List.of(0.5, 0.9, 0.99);

  /** The confidence, unless another is chosen. */
  public static final double DEFAULT_CONFIDENCE = 0.99;

  private final Summary summary;
  private final double confidence;
  private final List<Query> queries;
  private final int[] byValue;
  // What each item counts as, in order of value.
  private final double[] masses;

  /** Answers at this confidence; {@code queries} are the fractions to show. */
  public Report(Summary summary, double confidence, List<Query> queries) {
    this.summary = summary;
    this.confidence = confidence;
    this.queries = List.copyOf(queries);
    Items items = summary.items();
    byValue = items.orderByValue();
    double[] weights = new double[byValue.length];
    Arrays.fill(weights, 1);
    // Independent draws were made by weight, so they already count alike.
    if (isWeightedSubset()) {
      for (int rank = 0; rank < weights.length; rank++) {
        weights[rank] = items.getReal(Field.WEIGHT, byValue[rank]);
      }
      weights = Quantiles.adjustedWeights(weights, summary.design().logThreshold());
    }
    masses = weights;
  }

  /** The window. */
  public Summary summary() {
    return summary;
  }

  /** The chance that the answers are within their bounds. */
  public double confidence() {
    return confidence;
  }

  /** The fractions that were asked for. */
  public List<Query> queries() {
    return queries;
  }

  /** Whether there are numeric items to take quantiles of. */
  public boolean hasQuantiles() {
    return byValue.length > 0 && summary.design().subject().isNumeric();
  }

  /** Quantile {@code q}, or null unless it {@link #hasQuantiles}. */
  public @Nullable Number quantile(double q) {
    return hasQuantiles() ? summary.items().number(byValue[Quantiles.index(q, masses)]) : null;
  }

  /** The item that has {@code rank} others before it in order of value. */
  public int itemAt(int rank) {
    return byValue[rank];
  }

  /** What the item of this rank counts as, beside the others. */
  public double massAt(int rank) {
    return masses[rank];
  }

  /** The bound on every quantile's rank and on a fraction; null if empty or none is proved. */
  public @Nullable Double rankError() {
    int size = byValue.length;
    Design design = summary.design();
    if (size == 0 || (isWeightedSubset() && size < design.population())) {
      return null;
    }
    return design.kind().guarantee() == Guarantee.INDEPENDENT_DRAWS
        ? ErrorBounds.rankError(size, confidence)
        : ErrorBounds.rankError(size, design.population(), confidence);
  }

  /** The share that matches, or null if empty. With no {@link #rankError} it spans 0 to 1. */
  public @Nullable Fraction fraction(Query query) {
    Flow scratch = new Flow();
    double matching = 0;
    double total = 0;
    for (int rank = 0; rank < byValue.length; rank++) {
      total += masses[rank];
      matching += query.matches(summary.items(), byValue[rank], scratch) ? masses[rank] : 0;
    }
    Double error = rankError();
    return total == 0 ? null : Fraction.around(matching / total, error == null ? 1 : error);
  }

  /** The estimated shares of {@code bins} equal ranges from {@code low}; the ends take the rest. */
  public double[] histogram(double low, double binWidth, int bins) {
    double total = Arrays.stream(masses).sum();
    double[] shares = new double[bins];
    for (int rank = 0; rank < byValue.length; rank++) {
      // The small step keeps 0.3 out of the bin that ends at 3 * 0.1.
      int bin = (int) (summary.items().value(byValue[rank]) / binWidth - low / binWidth + 1e-9);
      shares[Math.max(0, Math.min(bins - 1, bin))] += masses[rank] / total;
    }
    return shares;
  }

  /** Roughly the bytes of heap that it holds, for those who queue reports. */
  public long heapBytes() {
    byte[] sketch = summary.design().sketch();
    return 1024
        + 12L * byValue.length
        + summary.items().heapBytes()
        + (sketch == null ? 0 : sketch.length);
  }

  private boolean isWeightedSubset() {
    return summary.design().kind().guarantee() == Guarantee.WEIGHTED_SUBSET
        && summary.items().has(Field.WEIGHT);
  }
}
