package dev.thimble.sim.bench;

import dev.thimble.core.estimate.ErrorBounds;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.stream.SamplerKind;
import dev.thimble.core.stream.SamplerOptions;
import dev.thimble.core.stream.Slots;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The random bits that {@code frugal} draws above the floor, log2 C(n, k). Nothing is timed. */
final class EntropySuite implements Suite {
  private static final int PROMISED_SIZE = 10_000;
  private static final int PROMISED_EXPONENT = 12;
  private static final int PROMISED_EXCESS = 128;
  // k, and the power of ten of n.
  private static final int[][] CASES = {
    {1, 6}, {1, 12}, {256, 4}, {1024, 8}, {1024, 12}, {10_000, 6}, {10_000, 12},
    {1024, 14}, {1024, 16}, {1024, 18}, {10_000, 14}, {100_000, 8}, {100_000, 12}, {1_000_000, 8}
  };

  @Override
  public void run(Report report) {
    Table table =
        report.table(
            "excess", "k", "n", "runs", "floor", "median above", "most above", "target", "result");
    for (int[] sizeAndExponent : CASES) {
      int size = sizeAndExponent[0];
      int exponent = sizeAndExponent[1];
      long events = BigDecimal.TEN.pow(exponent).longValueExact();
      int runs = size > PROMISED_SIZE ? 3 : size == PROMISED_SIZE ? 21 : 51;
      double floor = ErrorBounds.subsetBits(events, size);
      double[] above =
          IntStream.range(0, runs)
              .mapToDouble(seed -> bitsDrawn(events, size, seed) - floor)
              .toArray();
      double median = Timings.median(above);
      boolean promised = size <= PROMISED_SIZE && exponent <= PROMISED_EXPONENT;
      table.row(
          size,
          "10" + superscript(exponent),
          runs,
          Math.round(floor),
          Math.round(median),
          Math.round(Arrays.stream(above).max().orElseThrow()),
          promised ? "median at most " + PROMISED_EXCESS : "",
          promised ? Target.verdict(median <= PROMISED_EXCESS) : "");
    }
  }

  private static long bitsDrawn(long events, int size, int seed) {
    BitSource bits = new SeededBits(seed);
    SamplerKind.FRUGAL.create(SamplerOptions.ofSize(size), bits).offerAll(events, Slots.NONE);
    return bits.bitsDrawn();
  }

  private static String superscript(int number) {
    String higher = number < 10 ? "" : superscript(number / 10);
    return higher + "⁰¹²³⁴⁵⁶⁷⁸⁹".charAt(number % 10);
  }
}
