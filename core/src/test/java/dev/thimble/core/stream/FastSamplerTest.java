package dev.thimble.core.stream;

import static dev.thimble.core.testing.ChiSquare.FALSE_ALARM;
import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.testing.BitStrings;
import dev.thimble.core.testing.ChiSquare;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Beyond the contract of every sampler. Strings that end too soon may go to any result. */
class FastSamplerTest {
  private static final SamplerOptions ONE = SamplerOptions.ofSize(1);

  @ParameterizedTest
  @CsvSource({
    "2, 4, 6, 2, 1",
    "1, 4, 4, 2, 1",
    "1, 3, 3, 1, 2",
    "3, 5, 10, 1, 2",
    "2, 5, 10, 2, 1",
    "2, 4, 6, 2, 2"
  })
  void everyBitStringGivesEachSubsetItsShare(
      int size, int events, int subsets, int wordBits, int digits) {
    int depth = 22;
    SamplerOptions options = SamplerOptions.ofSize(size).withMaxEvents(events);
    BitStrings<List<Long>> walk =
        BitStrings.walk(
            depth,
            bits ->
                Trials.sorted(Trials.window(shortened(options, bits, wordBits, digits), events)));
    assertThat(walk.counts()).hasSize(subsets);
    walk.counts().values().forEach(count -> assertShare(walk, depth, count, 1.0 / subsets));
  }

  @ParameterizedTest
  @CsvSource({"1, 9", "2, 8", "3, 8"})
  void everyBitStringGivesEachGapItsGeometricShare(int level, int limit) {
    int depth = 22;
    BitStrings<Long> walk =
        BitStrings.walk(
            depth, bits -> Math.min(limit, new FastSampler(ONE, bits).gap(level, limit)));
    double[] shares = geometric(level, limit, 1);
    for (int gap = 0; gap <= limit; gap++) {
      assertShare(walk, depth, walk.counts().get((long) gap), shares[gap]);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 5, 6, 20, 58})
  void longGapsAreGeometric(int level) {
    FastSampler sampler = new FastSampler(ONE, new SeededBits(1, level));
    long step = 1L << Math.max(0, level - 4);
    long[] counts = new long[1 + (4 << Math.min(level, 4))];
    for (int trial = 0; trial < 400_000; trial++) {
      long limit = step * (counts.length - 1);
      counts[(int) (Math.min(limit, sampler.gap(level, limit)) / step)]++;
    }
    assertThat(ChiSquare.pValue(counts, geometric(level, counts.length - 1, step)))
        .isGreaterThan(FALSE_ALARM);
  }

  // Whole words of marks with every digit in use, and the change to gaps at event 16k.
  @Test
  void everyPositionIsEquallyLikelyWithFullWords() {
    Sampler sampler = new FastSampler(SamplerOptions.ofSize(20), new SeededBits(1));
    long[] counts = new long[700];
    for (int trial = 0; trial < 50_000; trial++) {
      Trials.window(sampler, counts.length);
      IntStream.range(0, sampler.size()).forEach(slot -> counts[(int) sampler.position(slot)]++);
    }
    assertThat(ChiSquare.pValueUniform(counts)).isGreaterThan(FALSE_ALARM);
  }

  private static Sampler shortened(
      SamplerOptions options, BitSource bits, int wordBits, int digits) {
    return new FastSampler(options, bits) {
      @Override
      int wordBits() {
        return wordBits;
      }

      @Override
      int digits() {
        return digits;
      }
    };
  }

  /** The chances of gaps in runs of {@code step}; the last is that of all longer ones. */
  private static double[] geometric(int level, int last, long step) {
    double none = Math.exp(step * Math.log1p(-Math.scalb(1.0, -level)));
    return IntStream.rangeClosed(0, last)
        .mapToDouble(run -> Math.pow(none, run) * (run == last ? 1 : 1 - none))
        .toArray();
  }

  private static void assertShare(BitStrings<?> walk, int depth, long count, double share) {
    double strings = Math.scalb(share, depth);
    assertThat((double) walk.undecided()).isLessThan(Math.scalb(0.01, depth));
    assertThat(strings).isBetween(count - 1e-6, count + walk.undecided() + 1e-6);
  }
}
