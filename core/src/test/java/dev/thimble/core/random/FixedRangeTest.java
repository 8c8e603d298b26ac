package dev.thimble.core.random;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.core.testing.BitStrings;
import dev.thimble.core.testing.ChiSquare;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FixedRangeTest {
  @Test
  void everyResultGetsTheSameNumberOfStrings() {
    for (long bound = 1; bound <= 70; bound++) {
      BitStrings<Long> walk = BitStrings.walk(14, new FixedRange(bound)::draw);
      long limit = bound;
      assertThat(walk.counts().keySet()).hasSize((int) bound).allMatch(v -> v >= 0 && v < limit);
      assertThat(Set.copyOf(walk.counts().values())).hasSize(1);
      assertThat(walk.undecided()).isLessThan(1 << 11);
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {3L << 60, 1L << 62, 5L << 60, 7L << 60})
  void wideBoundsAreFairAtBothEnds(long bound) {
    FixedRange range = new FixedRange(bound);
    BitSource bits = new SeededBits(1);
    long[] counts = new long[64];
    for (int i = 0; i < 20_000; i++) {
      long value = range.draw(bits);
      counts[(int) (value / (bound / 8) * 8 + value % 8)]++;
    }
    assertThat(ChiSquare.pValueUniform(counts)).isGreaterThan(ChiSquare.FALSE_ALARM);
  }
}
