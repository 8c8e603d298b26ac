package dev.thimble.agent.statistic.census;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.codec.JsonTree;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.Seam;
import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.statistic.Totals;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import dev.thimble.core.codec.HistogramCodec;
import dev.thimble.core.estimate.Bounded;
import dev.thimble.core.estimate.Histogram;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A census as it was counted: its bins lie apart, and their ends are values that were seen.
 *
 * @param histogram its bins
 */
public record WholeCensus(Histogram histogram) implements ValueCounts {
  /** The histogram among these stats, or null if they have no whole census. */
  public static @Nullable Histogram in(Stats stats) {
    WholeCensus census = stats.get(WholeCensus.class);
    return census == null ? null : census.histogram;
  }

  @Override
  public int bins() {
    return histogram.bins();
  }

  @Override
  public double least(int bin) {
    return histogram.least(bin);
  }

  @Override
  public double greatest(int bin) {
    return histogram.greatest(bin);
  }

  @Override
  public long count(int bin) {
    return histogram.count(bin);
  }

  @Override
  public Bounded quantile(double q, double[] sortedSample) {
    return histogram.quantile(q, sortedSample);
  }

  @Override
  public Counted merge(Counted later, Seam seam) {
    return later instanceof WholeCensus other
        ? new WholeCensus(histogram.merge(other.histogram))
        : LooseCensus.merge(this, (ValueCounts) later);
  }

  @Override
  public Counted shrink(Questions asked, Totals totals) {
    return Coarsening.first(Coarsening.binsOf(this, asked));
  }

  @Override
  public void validate(Totals totals) {
    ByteReader.require(
        histogram.count() == totals.seen(),
        "its census counts " + histogram.count() + " events, and it saw " + totals.seen());
    ByteReader.require(
        least(0) == totals.min() && greatest(bins() - 1) == totals.max(),
        "its census does not reach from its min to its max");
  }

  @Override
  public void write(ByteWriter out, Totals totals) {
    HistogramCodec.write(out, histogram);
  }

  @Override
  public void writeJson(JsonGenerator json) throws IOException {
    json.writeNumberField("max_bins", histogram.maxBins());
    json.writeNumberField("shift", histogram.shift());
    json.writeArrayFieldStart("bins");
    for (int bin = 0; bin < bins(); bin++) {
      new Bin(least(bin), greatest(bin), count(bin)).write(json);
    }
    json.writeEndArray();
  }

  static WholeCensus readJson(JsonTree census) {
    List<Bin> bins = Bin.readAll(census.get("bins"));
    double[] least = new double[bins.size()];
    double[] greatest = new double[bins.size()];
    long[] counts = new long[bins.size()];
    for (int i = 0; i < counts.length; i++) {
      least[i] = bins.get(i).low();
      greatest[i] = bins.get(i).high();
      counts[i] = bins.get(i).count();
    }
    return new WholeCensus(
        Histogram.of(
            census.get("max_bins").size(), census.get("shift").size(), least, greatest, counts));
  }
}
