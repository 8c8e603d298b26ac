package dev.thimble.agent.statistic.sums;

import dev.thimble.agent.query.Questions;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.Metric;
import dev.thimble.agent.statistic.Seam;
import dev.thimble.agent.statistic.Statistic;
import dev.thimble.agent.statistic.Totals;
import dev.thimble.agent.support.Formatting;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import dev.thimble.core.codec.StoredSums;
import dev.thimble.core.estimate.Moments;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Sums that are right to rounding.
 *
 * @param sum not finite if it overflowed
 * @param mean the mean
 * @param stddev the standard deviation, divided by n
 * @param last the last value, unless that was given up
 */
public record Sums(double sum, double mean, double stddev, @Nullable Double last)
    implements Counted {
  private static final int DIGITS = 6;

  Sums(Moments moments, @Nullable Double last) {
    this(moments.sum(), moments.mean(), moments.stddev(), last);
  }

  @Override
  public Statistic statistic() {
    return SumsStatistic.INSTANCE;
  }

  @Override
  public Sums merge(Counted later, Seam seam) {
    Sums other = (Sums) later;
    Moments both = Moments.of(seam.first().seen(), sum, mean, stddev);
    both.merge(Moments.of(seam.later().seen(), other.sum, other.mean, other.stddev));
    return new Sums(both, seam.laterEndsLast() ? other.last : last);
  }

  @Override
  public Sums shrink(Questions asked, Totals totals) {
    return last == null ? this : new Sums(sum, mean, stddev, null);
  }

  // It has only its last value to give up, which should not go before the rest has shrunk.
  @Override
  public int worth() {
    return 2;
  }

  @Override
  public void write(ByteWriter out, Totals totals) {
    new StoredSums(sum, mean, stddev, last).write(out, totals.seen(), totals.min());
  }

  static Sums read(ByteReader in, Totals totals) {
    StoredSums stored = StoredSums.read(in, totals.seen(), totals.min());
    return new Sums(stored.sum(), stored.mean(), stored.stddev(), stored.last());
  }

  @Override
  public void validate(Totals totals) {
    ByteReader.require(last == null || Double.isFinite(last), "its last value is not finite");
    ByteReader.require(
        Double.isFinite(mean) && Double.isFinite(stddev) && stddev >= 0,
        "its mean or stddev cannot be true");
  }

  @Override
  public List<Metric> metrics() {
    return List.of(
        new Metric("mean", "Mean of all values of the last window.", mean),
        new Metric("stddev", "Their standard deviation.", stddev));
  }

  @Override
  public Map<String, String> describe() {
    // A small spread around a large mean needs more of the mean's digits.
    double more = stddev > 0 ? Math.log10(Math.abs(mean) / stddev) + 3 : 0;
    return Map.of(
        "mean",
        Formatting.rounded(mean, (int) Math.min(17, Math.max(DIGITS, more)))
            + ", stddev "
            + Formatting.rounded(stddev, 4)
            + (Double.isFinite(sum) ? ", sum " + Formatting.rounded(sum, 2 * DIGITS) : ""));
  }
}
