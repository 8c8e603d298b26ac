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
import dev.thimble.core.codec.ColumnCodec;
import dev.thimble.core.estimate.Bounded;
import dev.thimble.core.estimate.Census;
import dev.thimble.core.estimate.Histogram;
import java.io.IOException;
import java.util.Arrays;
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
    return Coarsening.first(Coarsening.binsOf(this, asked), asked);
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

  // The edges of all bins rise, so they make one column. A bin of one value has one edge.
  @Override
  public void write(ByteWriter out, Totals totals) {
    long[] counts = new long[bins()];
    long[] wide = new long[bins()];
    long[] edges = new long[2 * bins()];
    int edge = 0;
    for (int bin = 0; bin < counts.length; bin++) {
      counts[bin] = count(bin);
      edges[edge++] = Double.doubleToLongBits(least(bin));
      if (greatest(bin) != least(bin)) {
        wide[bin] = 1;
        edges[edge++] = Double.doubleToLongBits(greatest(bin));
      }
    }
    out.count(histogram.maxBins()).count(histogram.shift()).count(counts.length);
    ColumnCodec.write(out, counts, false, null, false);
    ColumnCodec.write(out, wide, false, null, false);
    ColumnCodec.write(out, Arrays.copyOf(edges, edge), true, null, false);
  }

  /** Reads the rest of what {@link #write} wrote, after its first count. */
  static WholeCensus read(ByteReader in, int maxBins) {
    int shift = (int) in.count(Long.SIZE);
    int bins = (int) in.count(Census.MAX_BINS);
    long[] counts = ColumnCodec.read(in, bins, null);
    long[] wide = ColumnCodec.read(in, bins, null);
    int edge = bins;
    for (long flag : wide) {
      edge += flag == 0 ? 0 : 1;
    }
    long[] edges = ColumnCodec.read(in, edge, null);
    double[] least = new double[bins];
    double[] greatest = new double[bins];
    for (int bin = bins - 1; bin >= 0; bin--) {
      greatest[bin] = Double.longBitsToDouble(edges[--edge]);
      least[bin] = wide[bin] == 0 ? greatest[bin] : Double.longBitsToDouble(edges[--edge]);
    }
    return new WholeCensus(Histogram.of(maxBins, shift, least, greatest, counts));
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
