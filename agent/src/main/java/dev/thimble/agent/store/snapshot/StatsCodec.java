package dev.thimble.agent.store.snapshot;

import dev.thimble.agent.codec.ByteReader;
import dev.thimble.agent.codec.ByteWriter;
import dev.thimble.agent.codec.ColumnCodec;
import dev.thimble.agent.item.ItemsCodec;
import dev.thimble.agent.summary.Stats;
import dev.thimble.core.estimate.Census;
import dev.thimble.core.estimate.Histogram;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A window's stats as bytes. */
final class StatsCodec {
  private StatsCodec() {}

  static void write(ByteWriter out, Stats stats) {
    Stats.Sums sums = stats.sums();
    out.flag(sums != null);
    if (sums != null) {
      out.number(sums.sum()).number(sums.mean()).number(sums.stddev());
    }
    out.number(stats.last());
    Stats.Extremes extremes = stats.extremes();
    out.count(extremes == null ? 0 : extremes.most());
    if (extremes != null) {
      ItemsCodec.write(out, extremes.lowest(), false);
      ItemsCodec.write(out, extremes.highest(), false);
    }
    Histogram census = stats.census();
    out.flag(census != null);
    if (census != null) {
      writeCensus(out, census);
    }
    out.count(stats.matches().size());
    for (Map.Entry<String, Long> match : stats.matches().entrySet()) {
      out.text(match.getKey()).count(match.getValue());
    }
  }

  static Stats read(ByteReader in) {
    Stats.Sums sums =
        in.flag() ? new Stats.Sums(real(in.number()), real(in.number()), real(in.number())) : null;
    Number last = in.number();
    int most = (int) in.count(Stats.Extremes.LIMIT);
    Stats.Extremes extremes =
        most == 0 ? null : new Stats.Extremes(most, ItemsCodec.read(in), ItemsCodec.read(in));
    Histogram census = in.flag() ? readCensus(in) : null;
    Map<String, Long> matches = new LinkedHashMap<>();
    for (long left = in.count(in.remaining()); left > 0; left--) {
      matches.put(in.text(), in.count());
    }
    return new Stats(sums, last == null ? null : last.doubleValue(), extremes, census, matches);
  }

  // The edges of all bins rise, so they make one column. A bin of one value has one edge.
  private static void writeCensus(ByteWriter out, Histogram census) {
    long[] counts = new long[census.bins()];
    long[] wide = new long[census.bins()];
    long[] edges = new long[2 * census.bins()];
    int edge = 0;
    for (int bin = 0; bin < counts.length; bin++) {
      counts[bin] = census.count(bin);
      edges[edge++] = Double.doubleToLongBits(census.least(bin));
      if (census.greatest(bin) != census.least(bin)) {
        wide[bin] = 1;
        edges[edge++] = Double.doubleToLongBits(census.greatest(bin));
      }
    }
    out.count(census.maxBins()).count(census.shift()).count(counts.length);
    ColumnCodec.write(out, counts, false, null, false);
    ColumnCodec.write(out, wide, false, null, false);
    ColumnCodec.write(out, Arrays.copyOf(edges, edge), true, null, false);
  }

  private static Histogram readCensus(ByteReader in) {
    int maxBins = (int) in.count(Census.MAX_BINS);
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
    return Histogram.of(maxBins, shift, least, greatest, counts);
  }

  private static double real(@Nullable Number number) {
    return number == null ? Double.NaN : number.doubleValue();
  }
}
