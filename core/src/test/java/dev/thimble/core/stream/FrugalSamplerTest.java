package dev.thimble.core.stream;

import static dev.thimble.core.testing.ChiSquare.FALSE_ALARM;
import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.core.estimate.ErrorBounds;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.testing.ChiSquare;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FrugalSamplerTest {
  @ParameterizedTest
  @CsvSource({
    "1, 2",
    "1, 1000000",
    "256, 3600",
    "1024, 1025",
    "1024, 100000000",
    "1, 1000000000000",
    "1024, 1000000000000",
    "10000, 20000",
    "10000, 1000000000000"
  })
  void aTypicalRunDrawsAtMost128BitsOverTheFloor(int k, long n) {
    double[] excess = new double[5];
    for (int seed = 0; seed < excess.length; seed++) {
      SeededBits bits = new SeededBits(seed);
      new FrugalSampler(SamplerOptions.ofSize(k), bits).offerAll(n, Slots.NONE);
      excess[seed] = bits.bitsDrawn() - ErrorBounds.subsetBits(n, k);
    }
    Arrays.sort(excess);
    assertThat(excess[2]).isBetween(0.0, 128.0);
  }

  @Test
  void everyPairIsEquallyLikelyAcrossTheChangeToEpochs() {
    // At k = 2 the recurrence ends at event 384 and the first epoch at 768.
    int n = 800;
    int bins = 8;
    Sampler sampler = new FrugalSampler(SamplerOptions.ofSize(2), new SeededBits(2));
    long[] counts = new long[bins * (bins + 1) / 2];
    for (int trial = 0; trial < 100_000; trial++) {
      sampler.reset();
      sampler.offerAll(n, Slots.NONE);
      int low = (int) Math.min(sampler.position(0), sampler.position(1)) * bins / n;
      int high = (int) Math.max(sampler.position(0), sampler.position(1)) * bins / n;
      counts[high * (high + 1) / 2 + low]++;
    }
    double[] pairs = new double[counts.length];
    for (int high = 0; high < bins; high++) {
      for (int low = 0; low <= high; low++) {
        pairs[high * (high + 1) / 2 + low] = low == high ? 100 * 99 / 2 : 100 * 100;
      }
    }
    assertThat(ChiSquare.pValue(counts, pairs)).isGreaterThan(FALSE_ALARM);
  }

  @Test
  void staysUniformInHighAndLowBitsUpToTheLastEvent() {
    int k = 2000;
    Sampler sampler = new FrugalSampler(SamplerOptions.ofSize(k), new SeededBits(3));
    sampler.offerAll(1L << 62, Slots.NONE);
    long[] high = new long[16];
    long[] low = new long[16];
    for (int slot = 0; slot < k; slot++) {
      high[(int) (sampler.position(slot) >>> 58)]++;
      low[(int) sampler.position(slot) & 15]++;
    }
    assertThat(ChiSquare.pValueUniform(high)).isGreaterThan(FALSE_ALARM);
    assertThat(ChiSquare.pValueUniform(low)).isGreaterThan(FALSE_ALARM);
  }

  @Test
  void countingSubsetsAcceptsEvictionByRankAndRejectsEvictionBySlot() {
    SeededBits bits = new SeededBits(4);
    Sampler sampler = new FrugalSampler(SamplerOptions.ofSize(2), bits);
    Supplier<List<Long>> byRank =
        () -> {
          sampler.reset();
          sampler.offerAll(6, Slots.NONE);
          return IntStream.range(0, 2).mapToObj(sampler::position).sorted().toList();
        };
    assertThat(pValueOfPairs(byRank)).isGreaterThan(FALSE_ALARM);
    assertThat(pValueOfPairs(() -> evictBySlot(bits))).isLessThan(FALSE_ALARM);
  }

  private static double pValueOfPairs(Supplier<List<Long>> pairs) {
    Map<List<Long>, Long> tally = new HashMap<>();
    for (int trial = 0; trial < 60_000; trial++) {
      tally.merge(pairs.get(), 1L, Long::sum);
    }
    return ChiSquare.pValueUniform(tally, 15);
  }

  // The same pool, with slices narrow enough that what goes back into it soon decides an event.
  private static List<Long> evictBySlot(BitSource bits) {
    long[] slots = {0, 1};
    long bound = 60;
    FrugalPool pool = new FrugalPool();
    pool.set(0, 0, Draws.uniform(bits, bound));
    for (int n = 3; n <= 6; n++) {
      long q = bound / n;
      int slot = pool.split(q, n, 2, bits);
      if (slot != FrugalPool.IGNORED) {
        pool.takeBack(Math.max(0, slots[slot] - slot), n - 2);
        slots[slot] = n - 1;
      }
      bound = q * (n - 2);
    }
    return LongStream.of(slots).sorted().boxed().toList();
  }
}
