package dev.thimble.sim.synth;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;
import dev.thimble.core.table.WeightedTable;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;

/**
 * Makes a trace whose values are drawn from a histogram.
 *
 * @param histogram the values and their weights
 * @param table the table that draws its bins
 * @param binWidth how far above its bin's value an event's may lie, evenly spread
 * @param drift what is added to the last event's value; the first gets none, and the rest between
 * @param bursts when events come faster
 * @param decimals the digits to keep after the point
 */
public record Synthesizer(
    Histogram histogram,
    WeightedTable table,
    double binWidth,
    double drift,
    Bursts bursts,
    int decimals) {

  /** Takes events in order. */
  public interface Sink {
    /** {@code time} is in nanoseconds since the epoch. */
    void accept(long time, BigDecimal value) throws IOException;
  }

  /** Makes {@code count} events from {@code start}, {@code gapNanos} apart outside bursts. */
  public void run(long count, long start, long gapNanos, BitSource bits, Sink sink)
      throws IOException {
    long burstGap = (long) ((double) gapNanos / bursts.speed());
    long time = start;
    boolean bursting = happens(bursts.share(), bits);
    for (long i = 0; i < count; i++) {
      double moved = drift * ((double) i / (double) Math.max(1, count - 1));
      BigDecimal value = BigDecimal.valueOf(histogram.values()[table.draw(bits)]);
      if (binWidth > 0) {
        // Rounding down keeps a value below the next bin, and every step equally likely.
        BigDecimal into = BigDecimal.valueOf(binWidth * Draws.unit(bits));
        value = value.add(into.setScale(decimals, RoundingMode.FLOOR));
      }
      if (bursting) {
        value = value.add(BigDecimal.valueOf(bursts.shift()));
      }
      if (moved != 0) {
        value = value.add(BigDecimal.valueOf(moved));
      }
      sink.accept(time, value.setScale(decimals, RoundingMode.HALF_EVEN));
      bursting ^= happens(bursting ? bursts.chanceToEnd() : bursts.chanceToStart(), bits);
      time += bursting ? burstGap : gapNanos;
    }
  }

  private static boolean happens(double chance, BitSource bits) {
    return Draws.bernoulli(bits, (long) (Math.min(1, chance) * 0x1p62), 1L << 62);
  }
}
