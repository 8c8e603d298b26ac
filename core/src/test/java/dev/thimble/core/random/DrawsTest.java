package dev.thimble.core.random;

import static dev.thimble.core.testing.ChiSquare.FALSE_ALARM;
import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.core.testing.BitStrings;
import dev.thimble.core.testing.ChiSquare;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DrawsTest {
  @Test
  void uniformGivesEachValueAsManyStringsAsAnyMethodCould() {
    for (int bound = 1; bound <= 70; bound++) {
      long values = bound;
      BitStrings<Long> walk = BitStrings.walk(20, bits -> Draws.uniform(bits, values));
      assertThat(walk.counts()).hasSize(bound);
      assertThat(Set.copyOf(walk.counts().values())).containsExactly((1L << 20) / bound);
    }
  }

  @Test
  void bernoulliIsTrueOnTheStringsBelowItsChance() {
    for (long denominator = 1; denominator <= 24; denominator++) {
      for (long numerator = 0; numerator <= denominator; numerator++) {
        long top = numerator;
        long bottom = denominator;
        BitStrings<Boolean> walk = BitStrings.walk(30, bits -> Draws.bernoulli(bits, top, bottom));
        assertThat(walk.counts().getOrDefault(true, 0L)).isEqualTo((top << 30) / bottom);
        assertThat(walk.undecided()).isLessThanOrEqualTo(1);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1032, (1L << 32) + 8, (1L << 62) + 8, 3L << 61, Long.MAX_VALUE - 7})
  void wideBoundsStayUniformAndCostUnderTwoExtraBits(long bound) {
    SeededBits bits = new SeededBits(bound);
    long[] eighths = new long[8];
    int draws = 50_000;
    for (int i = 0; i < draws; i++) {
      eighths[(int) (Draws.uniform(bits, bound) / (bound / 8))]++;
    }
    assertThat(ChiSquare.pValueUniform(eighths)).isGreaterThan(FALSE_ALARM);
    assertThat((double) bits.bitsDrawn() / draws).isLessThan(Math.log(bound) / Math.log(2) + 2.05);
  }
}
