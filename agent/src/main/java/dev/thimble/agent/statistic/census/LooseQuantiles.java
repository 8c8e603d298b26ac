package dev.thimble.agent.statistic.census;

import dev.thimble.core.estimate.Bounded;
import java.util.ArrayList;
import java.util.List;

/** The quantiles of bins that may overlap. */
final class LooseQuantiles {
  private final List<Bin> bins;
  private final double min;
  private final double max;

  /** The bins must be sorted. */
  LooseQuantiles(List<Bin> bins, double min, double max) {
    this.bins = bins;
    this.min = min;
    this.max = max;
  }

  /** The place of quantile {@code q} among all values, from 1. */
  static long rankOf(double q, List<Bin> bins) {
    long total = 0;
    for (Bin bin : bins) {
      total += bin.count();
    }
    // The product may round up past a whole number, as 0.07 * 100 does.
    long rank = q == 1 ? total : Math.max(1, (long) Math.ceil(q * total) - 1);
    while ((double) rank / total < q) {
      rank++;
    }
    return Math.min(rank, total);
  }

  /** The number of the bin in which the counts so far reach this rank. */
  static int binAt(long rank, List<Bin> bins) {
    int bin = 0;
    for (long left = rank; left > bins.get(bin).count(); bin++) {
      left -= bins.get(bin).count();
    }
    return bin;
  }

  /** The bounds are the quantile with every value at its bin's lower end, and at its upper end. */
  Bounded at(double q) {
    long rank = rankOf(q, bins);
    if (rank == 1 || rank == rankOf(1, bins)) {
      double end = rank == 1 ? min : max;
      return new Bounded(end, end, end);
    }
    List<Bin> byHigh = new ArrayList<>(bins);
    byHigh.sort((a, b) -> Double.compare(a.high(), b.high()));
    double low = bins.get(binAt(rank, bins)).low();
    double high = byHigh.get(binAt(rank, byHigh)).high();
    return new Bounded(low == high ? low : estimate(rank, low, high), low, high);
  }

  // The least value with enough values at or below it, if each bin's are spread smoothly.
  private double estimate(long rank, double low, double high) {
    double wanted = rank - 0.5;
    List<Bin> near = new ArrayList<>();
    for (Bin bin : bins) {
      if (bin.high() < low) {
        wanted -= (double) bin.count();
      } else if (bin.low() <= high) {
        near.add(bin);
      }
    }
    double[] slopes = new double[near.size()];
    for (int i = 0; i < slopes.length; i++) {
      slopes[i] = slopeIn(near.get(i));
    }
    long from = Grid.keyOf(low, 0);
    for (long to = Grid.keyOf(high, 0); from < to; ) {
      long middle = (from >> 1) + (to >> 1) + (from & to & 1);
      double below = 0;
      for (int i = 0; i < slopes.length; i++) {
        double part = partBelow(near.get(i), Grid.valueOf(middle));
        below += (part + slopes[i] * part * (part - 1)) * near.get(i).count();
      }
      if (below >= wanted) {
        to = middle;
      } else {
        from = middle + 1;
      }
    }
    return Grid.valueOf(from);
  }

  // How the density rises across a bin, from -1 to 1, by the values in as wide a range on each
  // side.
  private double slopeIn(Bin bin) {
    double width = bin.high() - bin.low();
    if (bin.low() == min || !(width > 0 && Double.isFinite(width))) {
      return 0;
    }
    double first = countBelow(bin.low());
    double last = countBelow(bin.high());
    double rise = (countBelow(bin.high() + width) - last) - (first - countBelow(bin.low() - width));
    return last > first ? Math.max(-1, Math.min(1, rise / (4 * (last - first)))) : 0;
  }

  private double countBelow(double value) {
    double count = 0;
    for (Bin bin : bins) {
      count += partBelow(bin, value) * bin.count();
    }
    return count;
  }

  // Halves cannot overflow.
  private static double partBelow(Bin bin, double value) {
    if (value >= bin.high() || value <= bin.low()) {
      return value >= bin.high() ? 1 : 0;
    }
    double width = bin.high() / 2 - bin.low() / 2;
    return width > 0 ? (value / 2 - bin.low() / 2) / width : 0;
  }
}
