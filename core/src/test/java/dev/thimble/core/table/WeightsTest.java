package dev.thimble.core.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class WeightsTest {
  @ParameterizedTest
  @EnumSource
  void badArgumentsAreRefusedWithTheReason(TableKind kind) {
    assertRefused(kind::build, "no weights");
    assertRefused(() -> kind.build(0, 0), "every weight is zero");
    assertRefused(() -> kind.build(1, -2), "item 1 is negative");
    assertRefused(() -> kind.build(new long[] {1}, Double.NaN, 1), "error");
    assertRefused(() -> kind.build(new long[] {1}, 1, 1), "error");
    assertRefused(() -> kind.build(new long[] {1}, 0.5, 0), "group");
  }

  @ParameterizedTest
  @ValueSource(doubles = {Double.MIN_VALUE, 1e-300, 0.1, 1, Double.MAX_VALUE / 2})
  void realsOfAnyMagnitudeKeepTheirProportions(double unit) {
    ScaledWeights scaled = ScaledWeights.of(new double[] {unit, 0, 2 * unit});
    long first = scaled.weights()[0];
    assertThat(first).isOdd();
    assertThat(scaled.weights()).containsExactly(first, 0, 2 * first);
    assertThat(scaled.error()).isZero();
  }

  @Test
  void roundingIsBoundedAndReported() {
    ScaledWeights scaled = ScaledWeights.of(new double[] {1, 0x1.4p-61, 1e-300});
    assertThat(scaled.weights()).containsExactly(1L << 61, 1, 0);
    assertThat(scaled.error()).isBetween(0x1p-63, 0x1.1p-63);
    assertThat(scaled.vanished()).isOne();
    assertThat(ScaledWeights.of(new double[] {1e300, 1e-300}).error()).isPositive();
  }

  @ParameterizedTest
  @ValueSource(doubles = {-0.5, Double.NaN, Double.POSITIVE_INFINITY})
  void whatIsNoWeightIsRefused(double value) {
    assertRefused(() -> ScaledWeights.of(new double[] {1, value}), "item 1");
  }

  private static void assertRefused(ThrowingCallable call, String reason) {
    assertThatIllegalArgumentException().isThrownBy(call).withMessageContaining(reason);
  }
}
