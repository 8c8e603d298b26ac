package dev.thimble.core.estimate;

import static java.math.MathContext.DECIMAL128;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.thimble.core.testing.Allocations;
import java.math.BigDecimal;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class MomentsTest {
  private final Random random = new Random(1);

  @ParameterizedTest
  @EnumSource(Values.class)
  void agreesWithExactArithmeticWholeMergedAndResumed(Values kind) {
    for (int trial = 0; trial < 25; trial++) {
      double[] values = kind.some(random);
      BigDecimal count = BigDecimal.valueOf(values.length);
      BigDecimal sum = BigDecimal.ZERO;
      BigDecimal squares = BigDecimal.ZERO;
      for (double value : values) {
        sum = sum.add(new BigDecimal(value));
        squares = squares.add(new BigDecimal(value).pow(2));
      }
      double mean = sum.divide(count, DECIMAL128).doubleValue();
      BigDecimal spread = squares.multiply(count).subtract(sum.pow(2)).round(DECIMAL128);
      double stddev = spread.sqrt(DECIMAL128).divide(count, DECIMAL128).doubleValue();

      int cut = random.nextInt(values.length + 1);
      double[] rest = Arrays.copyOfRange(values, cut, values.length);
      Moments merged = of(Arrays.copyOf(values, cut));
      Moments resumed = new Moments();
      resumed.restore(saved(merged));
      Arrays.stream(rest).forEach(resumed::add);
      merged.merge(of(rest));
      assertThat(saved(resumed)).isEqualTo(saved(of(values)));
      for (Moments moments : new Moments[] {resumed, merged}) {
        double cancelled = stddev * 1e-25;
        assertThat(moments.count()).isEqualTo(values.length);
        assertThat(moments.sum())
            .isCloseTo(sum.doubleValue(), within(Math.ulp(sum.doubleValue()) + cancelled));
        assertThat(Double.isFinite(moments.sum())).isEqualTo(Double.isFinite(sum.doubleValue()));
        assertThat(moments.mean()).isCloseTo(mean, within(2 * Math.ulp(mean) + cancelled));
        assertThat(moments.stddev()).isCloseTo(stddev, within(stddev * 1e-12 + Double.MIN_VALUE));
      }
    }
  }

  @Test
  void aSumThatOverflowsLeavesTheMeanAndTheDeviationRight() {
    Moments moments = of(0x1p1023, 0x1.8p1023);
    assertThat(moments.sum()).isInfinite();
    assertThat(moments.variance()).isInfinite();
    assertThat(moments.mean()).isEqualTo(0x1.4p1023);
    assertThat(moments.stddev()).isEqualTo(0x1p1021);
    moments.add(-0x1.8p1023);
    assertThat(moments.sum()).isEqualTo(0x1p1023);
  }

  @Test
  void publishedNumbersMergeAndAnUnknownSumStaysUnknown() {
    Moments moments = Moments.of(2, 4, 2, 1);
    moments.merge(Moments.of(2, 12, 6, 1));
    assertThat(moments.sum()).isEqualTo(16);
    assertThat(moments.variance()).isEqualTo(5);
    moments.merge(Moments.of(4, Double.NaN, 8, 0));
    assertThat(moments.sum()).isNaN();
    assertThat(moments.mean()).isEqualTo(6);
    assertThat(moments.variance()).isEqualTo(6.5);
    assertThatIllegalArgumentException().isThrownBy(() -> Moments.of(2, 4, 2, -1));
  }

  @Test
  void equalValuesAreTheirOwnMean() {
    Moments moments = of(0.1, 0.1, 0.1);
    moments.merge(Moments.of(3, moments.sum(), 0.1, 0));
    assertThat(moments.mean()).isEqualTo(0.1);
    assertThat(moments.stddev()).isZero();
    moments.reset();
    assertThat(moments.mean()).isNaN();
    assertThat(moments.sum()).isZero();
  }

  @Test
  void whatIsRefusedChangesNothing() {
    Moments moments = of(1, 2);
    assertThatIllegalArgumentException().isThrownBy(() -> moments.add(Double.NaN));
    assertThatThrownBy(() -> moments.restore(saved(of(7)).limit(50)))
        .isInstanceOf(BufferUnderflowException.class);
    assertThat(saved(moments)).isEqualTo(saved(of(1, 2)));
  }

  @Test
  void allocatesNothing() {
    Moments moments = new Moments();
    Moments other = new Moments();
    Runnable work =
        () -> {
          for (int i = 0; i < 1000; i++) {
            moments.add(i);
            other.merge(moments);
          }
        };
    assertThat(Allocations.inSteadyState(work)).isZero();
  }

  private static ByteBuffer saved(Moments moments) {
    ByteBuffer bytes = ByteBuffer.allocate(moments.savedBytes());
    moments.save(bytes);
    return bytes.flip();
  }

  private static Moments of(double... values) {
    Moments moments = new Moments();
    Arrays.stream(values).forEach(moments::add);
    return moments;
  }
}
