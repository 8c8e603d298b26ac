package dev.thimble.agent.statistic.census;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.Seam;
import dev.thimble.agent.statistic.Totals;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import dev.thimble.core.estimate.Bounded;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A census that was fitted, or merged with one that was. The ends of its bins are only bounds, and
 * bins may overlap. So censuses of unlike coarseness merge without all taking on the coarsest.
 */
final class LooseCensus implements ValueCounts {
  // A merge joins bins beyond so many, as finely as that allows.
  private static final int MOST_MERGED_BINS = 1024;
  // Cells of 0.4% are cheap to store, and leave little to say about an end.
  private static final int STORED_SHIFT = 44;

  private final List<Bin> bins;
  private final Grid grid;
  // The shift at which a merge joined bins; a later merge needs at least that.
  private final int joinedShift;
  private final Ends ends;

  /** What has become of the ends of its bins, which tells how it shrinks next. */
  enum Ends {
    AS_GIVEN,
    ROUNDED,
    DROPPED
  }

  /** The bins must be sorted, and lie on the grid. */
  LooseCensus(List<Bin> bins, Grid grid, int joinedShift, Ends ends) {
    this.ends = ends;
    this.bins = bins;
    this.grid = grid;
    this.joinedShift = joinedShift;
  }

  /** One that keeps these ends as they are. */
  static LooseCensus of(List<Bin> bins, int joinedShift) {
    ByteReader.require(!bins.isEmpty(), "its census has no bins");
    List<Bin> sorted = new ArrayList<>(bins);
    Collections.sort(sorted);
    return new LooseCensus(sorted, Grid.of(sorted, STORED_SHIFT, 0), joinedShift, Ends.AS_GIVEN);
  }

  /** The bins of both, of which either may be whole. */
  static LooseCensus merge(ValueCounts first, ValueCounts second) {
    List<Bin> all = Bin.allOf(first);
    all.addAll(Bin.allOf(second));
    int shift =
        Math.max(
            first instanceof LooseCensus one ? one.joinedShift : 0,
            second instanceof LooseCensus two ? two.joinedShift : 0);
    int most = Math.max(MOST_MERGED_BINS, Math.max(first.bins(), second.bins()));
    for (all = join(all, shift); all.size() > most; all = join(all, shift)) {
      shift++;
    }
    return of(all, shift);
  }

  /** Joins the bins whose ends share their cells at this shift. */
  static List<Bin> join(List<Bin> bins, int shift) {
    List<Bin> sorted = new ArrayList<>(bins);
    sorted.sort(
        (a, b) -> {
          int byLow = Long.compare(Grid.keyOf(a.low(), shift), Grid.keyOf(b.low(), shift));
          return byLow != 0 ? byLow : Double.compare(a.high(), b.high());
        });
    List<Bin> joined = new ArrayList<>();
    for (Bin bin : sorted) {
      int last = joined.size() - 1;
      if (last >= 0 && joined.get(last).sharesCells(bin, shift)) {
        joined.set(last, joined.get(last).plus(bin));
      } else {
        joined.add(bin);
      }
    }
    return joined;
  }

  @Override
  public int bins() {
    return bins.size();
  }

  @Override
  public double least(int bin) {
    return bins.get(bin).low();
  }

  @Override
  public double greatest(int bin) {
    return bins.get(bin).high();
  }

  @Override
  public long count(int bin) {
    return bins.get(bin).count();
  }

  @Override
  public Bounded quantile(double q, double[] sortedSample) {
    return new LooseQuantiles(bins, grid.min(), grid.max()).at(q);
  }

  @Override
  public Counted merge(Counted later, Seam seam) {
    return merge(this, (ValueCounts) later);
  }

  @Override
  public @Nullable Counted shrink(Questions asked, Totals totals) {
    return switch (ends) {
      case AS_GIVEN -> Coarsening.first(bins);
      case ROUNDED -> Coarsening.snap(bins, grid, asked);
      case DROPPED -> Coarsening.next(bins, grid, asked);
    };
  }

  @Override
  public void validate(Totals totals) {
    long left = totals.seen();
    for (Bin bin : bins) {
      ByteReader.require(
          bin.count() > 0 && bin.count() <= left && bin.low() <= bin.high(),
          "a bin of its census cannot be true");
      left -= bin.count();
    }
    ByteReader.require(
        left == 0 && totals.fitted(),
        "its loose census does not count the events of a fitted window");
    ByteReader.require(
        grid.min() == totals.min() && grid.max() == totals.max(),
        "its census does not reach from its min to its max");
  }

  @Override
  public void write(ByteWriter out, Totals totals) {
    LooseCodec.write(out, bins, grid);
  }

  // The ends of cells have 17 digits, of which few mean anything.
  @Override
  public void writeJson(JsonGenerator json) throws IOException {
    int digits =
        grid.decimals() >= 0 || grid.fineShift() == 0
            ? 0
            : Math.max(3, (52 - grid.fineShift()) * 3 / 10 + 1);
    json.writeBooleanField("loose", true);
    json.writeArrayFieldStart("bins");
    for (Bin bin : bins) {
      double low = Math.max(grid.min(), round(bin.low(), digits, RoundingMode.FLOOR));
      double high = Math.min(grid.max(), round(bin.high(), digits, RoundingMode.CEILING));
      new Bin(low, high, bin.count()).write(json);
    }
    json.writeEndArray();
  }

  private static double round(double value, int digits, RoundingMode way) {
    return digits == 0
        ? value
        : new BigDecimal(value).round(new MathContext(digits, way)).doubleValue();
  }
}
