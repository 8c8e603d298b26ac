package dev.thimble.agent.statistic.census;

import dev.thimble.agent.query.Questions;
import dev.thimble.core.estimate.Bounded;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Makes a census smaller. Its bins first round their ends, then give them up, and then join in ever
 * wider cells. A bin that holds a quantile which was asked for stays as it is, so that answer loses
 * almost nothing.
 */
final class Coarsening {
  // Receivers often want this one, though few configurations ask for it.
  private static final double TAIL = 0.999;
  // A kept end is known to 1/256 of the first cells' width.
  private static final int FINE_BITS = 8;

  private Coarsening() {}

  /** Rounds the ends, to a part of the widest cells that keep the bins apart. */
  static LooseCensus first(List<Bin> bins) {
    int shift = widest(bins, 0, cells(bins, 0));
    Grid grid = Grid.of(bins, shift, Math.max(0, shift - FINE_BITS));
    List<Bin> rounded = new ArrayList<>();
    for (Bin bin : bins) {
      rounded.add(grid.snap(bin, true, true));
    }
    return new LooseCensus(LooseCensus.join(rounded, 0), grid, 0, LooseCensus.Ends.ROUNDED);
  }

  /** Joins at least a tenth of the cells, or returns null if there are hardly any. */
  static @Nullable LooseCensus next(List<Bin> bins, Grid grid, Questions asked) {
    int cells = cells(bins, grid.shift());
    if (cells <= 2 || grid.shift() == Grid.MAX_SHIFT) {
      return null;
    }
    int shift = Math.min(Grid.MAX_SHIFT, widest(bins, grid.shift(), cells - cells / 10) + 1);
    return snap(
        bins, new Grid(shift, grid.fineShift(), grid.decimals(), grid.min(), grid.max()), asked);
  }

  /** The bins of a whole census. An end that is itself an asked quantile gets a bin of its own. */
  static List<Bin> binsOf(WholeCensus census, Questions asked) {
    List<Bin> bins = Bin.allOf(census);
    for (double q : levelsOf(asked)) {
      Bounded answer = census.quantile(q, new double[0]);
      int at = LooseQuantiles.binAt(LooseQuantiles.rankOf(q, bins), bins);
      Bin bin = bins.get(at);
      if (answer.low() == answer.high() && bin.low() < bin.high() && bin.count() > 1) {
        bins.set(at, new Bin(bin.low(), bin.high(), bin.count() - 1));
        bins.add(new Bin(answer.low(), answer.low(), 1));
        Collections.sort(bins);
      }
    }
    return bins;
  }

  /** Drops all ends but those of the asked quantiles. */
  static LooseCensus snap(List<Bin> bins, Grid grid, Questions asked) {
    boolean[] kept = new boolean[bins.size()];
    for (double q : levelsOf(asked)) {
      kept[LooseQuantiles.binAt(LooseQuantiles.rankOf(q, bins), bins)] = true;
    }
    int shift = grid.shift();
    List<Bin> snapped = new ArrayList<>();
    for (int from = 0, to; from < kept.length; from = to) {
      Bin group = bins.get(from);
      for (to = from + 1;
          to < kept.length && !kept[from] && !kept[to] && group.sharesCells(bins.get(to), shift);
          to++) {
        group = group.plus(bins.get(to));
      }
      // What shares a cell with a kept bin must not spread over it.
      boolean afterKept =
          from > 0
              && kept[from - 1]
              && Grid.keyOf(bins.get(from - 1).high(), shift) == Grid.keyOf(group.low(), shift);
      boolean beforeKept =
          to < kept.length
              && kept[to]
              && Grid.keyOf(bins.get(to).low(), shift) == Grid.keyOf(group.high(), shift);
      snapped.add(grid.snap(group, kept[from] || afterKept, kept[from] || beforeKept));
    }
    return new LooseCensus(LooseCensus.join(snapped, 0), grid, 0, LooseCensus.Ends.DROPPED);
  }

  private static List<Double> levelsOf(Questions asked) {
    List<Double> levels = new ArrayList<>(asked.levels());
    levels.add(TAIL);
    return levels;
  }

  // The greatest shift, from this one on, that leaves so many cells.
  private static int widest(List<Bin> bins, int from, int leastCells) {
    int shift = from;
    while (shift < Grid.MAX_SHIFT && cells(bins, shift + 1) >= leastCells) {
      shift++;
    }
    return shift;
  }

  private static int cells(List<Bin> bins, int shift) {
    int cells = 1;
    for (int i = 1; i < bins.size(); i++) {
      cells +=
          Grid.keyOf(bins.get(i).low(), shift) == Grid.keyOf(bins.get(i - 1).low(), shift) ? 0 : 1;
    }
    return cells;
  }
}
