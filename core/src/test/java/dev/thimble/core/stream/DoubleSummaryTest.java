package dev.thimble.core.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.thimble.core.estimate.Fraction;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.random.SystemBits;
import dev.thimble.core.testing.Allocations;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DoubleSummaryTest {
  private final BitSource bits = new SeededBits(1);

  @Test
  void aParallelStreamIsCountedAsASequentialOne() {
    double[] values = new Random(1).doubles(100_000, 101_285, 101_365).toArray();
    DoubleSummary whole = of(values);
    DoubleSummary collected =
        Arrays.stream(values)
            .boxed()
            .parallel()
            .collect(DoubleSummary.collector(64, new SystemBits()));
    assertThat(collected.census()).isEqualTo(whole.census());
    assertThat(collected.sum()).isCloseTo(whole.sum(), within(1e-5));
    assertThat(collected.stddev()).isCloseTo(whole.stddev(), within(1e-10));
    assertThat(collected.min()).isEqualTo(Arrays.stream(values).min().orElseThrow());
    assertThat(collected.max()).isEqualTo(Arrays.stream(values).max().orElseThrow());
    assertThat(collected.sample()).hasSize(64).doesNotHaveDuplicates();
  }

  @Test
  void anyShareIsExactWhileTheCensusHoldsEachValue() {
    DoubleSummary summary = new DoubleSummary(2, 4, bits);
    summary.offer(new double[] {1, 2, 2, 3, 4, 4, 4, 4});
    assertThat(summary.fraction(v -> v % 2 == 0, 0.99)).isEqualTo(new Fraction(0.75, 0.75, 0.75));
    summary.offer(5);
    Fraction sampled = summary.fraction(v -> v % 2 == 0, 0.99);
    assertThat(sampled.low()).isLessThan(sampled.high());
  }

  @Test
  void aValueThatIsNotFiniteChangesNothing() {
    DoubleSummary summary = of(1, 2);
    assertThatIllegalArgumentException().isThrownBy(() -> summary.offer(Double.NaN));
    assertThat(summary.toBytes()).isEqualTo(of(1, 2).toBytes());
  }

  @Test
  void declaresItsFootprintAndOfferingAllocatesNothing() {
    double[] values = new Random(1).doubles(100_000, -1, 1).toArray();
    DoubleSummary summary = of(values);
    Trials.assertHonestFootprint(summary, bits);
    assertThat(Allocations.inSteadyState(() -> summary.offer(values))).isZero();
  }

  private DoubleSummary of(double... values) {
    DoubleSummary summary = new DoubleSummary(64, bits);
    summary.offer(values);
    return summary;
  }
}
