package dev.thimble.core.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.thimble.core.estimate.Fraction;
import dev.thimble.core.estimate.Quantiles;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.random.SystemBits;
import dev.thimble.core.testing.Allocations;
import dev.thimble.core.testing.Trace;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DoubleSummaryTest {
  private final BitSource bits = new SeededBits(1);

  @ParameterizedTest
  @EnumSource(names = {"PACKETS", "CO2", "AIR", "MELBOURNE", "WAKEUPS"})
  void aSampleOf64PutsHighQuantilesWithinHalfAPercent(Trace trace) {
    double[] values = trace.read();
    assumeTrue(values.length > 0, "needs -Dthimble.data");
    double[] sorted = Arrays.stream(values).sorted().toArray();
    for (int trial = 0; trial < 100; trial++) {
      DoubleSummary summary = of(values);
      for (double q : new double[] {0.99, 0.999}) {
        assertThat(summary.quantile(q).estimate())
            .isCloseTo(sorted[Quantiles.index(q, sorted.length)], withinPercentage(0.5));
      }
    }
  }

  @Test
  void aParallelStreamIsCountedAsASequentialOne() {
    double[] values = Trace.PRESSURE.read();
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
    double[] values = Trace.VIBRATION.read();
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
