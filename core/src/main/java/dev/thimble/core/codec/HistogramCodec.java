package dev.thimble.core.codec;

import dev.thimble.core.estimate.Census;
import dev.thimble.core.estimate.Histogram;
import java.util.Arrays;

/** A census with at least one bin as the content of a snapshot's section. */
public final class HistogramCodec {
  private HistogramCodec() {}

  /** The edges of all bins rise, so they make one column. A bin of one value has one edge. */
  public static ByteWriter write(ByteWriter out, Histogram census) {
    long[] counts = new long[census.bins()];
    long[] wide = new long[counts.length];
    long[] edges = new long[2 * counts.length];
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
    return out;
  }

  /**
   * Reads the rest of what {@link #write} wrote, after its first count, which is {@code maxBins}.
   */
  public static Histogram read(ByteReader in, int maxBins) {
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
}
