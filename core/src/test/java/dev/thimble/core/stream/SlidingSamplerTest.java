package dev.thimble.core.stream;

import static dev.thimble.core.testing.ChiSquare.FALSE_ALARM;
import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.core.random.SeededBits;
import dev.thimble.core.testing.ChiSquare;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SlidingSamplerTest {
  @ParameterizedTest
  @ValueSource(ints = {5, 6, 7, 8, 9, 10, 11, 12, 13, 21})
  void everySubsetOfTheLastEventsIsEquallyLikelyAtEveryOffset(int events) {
    assertThat(Trials.wholeSamples(sliding(3, 6), events, false)).isGreaterThan(FALSE_ALARM);
  }

  @ParameterizedTest
  @CsvSource({"1,1", "5,1", "5,3", "5,5", "5,6", "1,40", "7,40"})
  void holdsOnlyRecentEventsAndAllOfThemWhenTheyFit(int size, long last) {
    Sampler sampler = sliding(size, last);
    for (long seen = 1; seen <= 200; seen++) {
      sampler.offer(Slots.NONE);
      long population = Math.min(seen, last);
      assertThat(sampler.population()).isEqualTo(population);
      assertThat(Trials.sorted(sampler))
          .hasSize((int) Math.min(size, population))
          .doesNotHaveDuplicates()
          .isSubsetOf(LongStream.range(seen - population, seen).boxed().toList());
    }
  }

  @Test
  void isFairAcrossABlockBoundaryFarOut() {
    long last = 1_000_000_000_000L;
    long events = 3 * last + last / 3;
    Sampler sampler = sliding(1, last);
    Map<Long, Long> tenths =
        Trials.tally(
            1000,
            () -> (events - 1 - Trials.bySlot(Trials.window(sampler, events)).get(0)) * 10 / last);
    assertThat(tenths.keySet()).allMatch(tenth -> tenth < 10);
    assertThat(ChiSquare.pValueUniform(tenths, 10)).isGreaterThan(FALSE_ALARM);
  }

  @ParameterizedTest
  @ValueSource(longs = {1000, 1L << 32, 1L << 62})
  void holdsAFewWordsAnItemWhateverTheSpan(long last) {
    assertThat(sliding(1000, last).slotCount()).isEqualTo(2000);
    assertThat(sliding(1000, last).stateBits()).isLessThan(5 * 1000 * Long.SIZE);
  }

  private static Sampler sliding(int size, long last) {
    return new SlidingSampler(SamplerOptions.ofSize(size).withLast(last), new SeededBits(1));
  }
}
