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
  void anEmptyOneAnswersNotANumber() {
    DoubleSummary empty = new DoubleSummary(4);
    assertThat(
            new double[] {
              empty.min(),
              empty.max(),
              empty.mean(),
              empty.stddev(),
              empty.quantile(0.5).high(),
              empty.share(0, 1).low(),
              empty.fraction(v -> true, 0.99).estimate()
            })
        .containsOnly(Double.NaN);
    assertThat(empty.sum()).isZero();
    assertThat(empty)
        .hasToString(
            "DoubleSummary[seen=0, min=NaN, p50=NaN, p90=NaN, p99=NaN, max=NaN, mean=NaN]");
  }

  @Test
  void aCountIsThatManyOffers() {
    DoubleSummary stepped = new DoubleSummary(8, 16, new SeededBits(3));
    DoubleSummary counted = new DoubleSummary(8, 16, new SeededBits(3));
    Random random = new Random(1);
    for (int round = 0; round < 300; round++) {
      double value = 1e9 + random.nextGaussian();
      int count = random.nextInt(200);
      counted.offer(value, count);
      for (int i = 0; i < count; i++) {
        stepped.offer(value);
      }
    }
    assertThat(counted.sample()).isEqualTo(stepped.sample());
    assertThat(counted.census()).isEqualTo(stepped.census());
    assertThat(counted.mean()).isCloseTo(stepped.mean(), within(1e-6));
    assertThat(counted.stddev()).isCloseTo(stepped.stddev(), within(1e-10));
    counted.offer(2, 1_000_000_000_000L);
    assertThat(counted.quantile(0.99).estimate()).isEqualTo(2);
    byte[] before = counted.toBytes();
    assertThatIllegalArgumentException().isThrownBy(() -> counted.offer(1, -1));
    assertThatIllegalArgumentException().isThrownBy(() -> counted.offer(1, 1L << 62));
    assertThatIllegalArgumentException().isThrownBy(() -> counted.offer(Double.NaN, 1));
    assertThat(counted.toBytes()).isEqualTo(before);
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
