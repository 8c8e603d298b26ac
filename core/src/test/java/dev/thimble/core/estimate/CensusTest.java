package dev.thimble.core.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.thimble.core.testing.Allocations;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.openjdk.jol.info.GraphLayout;

class CensusTest {
  private static final int TRIALS = 150;

  private final Random random = new Random(1);

  @ParameterizedTest
  @EnumSource(Values.class)
  void theTrueQuantileAndShareLieWithinTheirBounds(Values kind) {
    for (int trial = 0; trial < TRIALS; trial++) {
      double[] values = kind.some(random);
      double[] sorted = Values.sorted(values);
      double[] sample = Arrays.stream(values).limit(random.nextInt(100)).sorted().toArray();
      Histogram census = of(someBins(), values).snapshot();
      for (double q : new double[] {0, 0.001, 0.07, 0.5, random.nextDouble(), 0.99, 0.999, 1}) {
        double truth = sorted[Quantiles.index(q, sorted.length)];
        Bounded answer = census.quantile(q, sample);
        assertThat(truth).isBetween(answer.low(), answer.high());
        assertThat(answer.estimate()).isBetween(answer.low(), answer.high());
        double from = Math.min(truth, values[0]);
        double to = Math.nextUp(Math.max(truth, values[0]));
        double inside = Arrays.stream(values).filter(v -> from <= v && v <= to).count();
        Fraction share = census.share(from, to);
        assertThat(inside / values.length).isBetween(share.low(), share.high());
        assertThat(share.estimate()).isBetween(share.low(), share.high());
        assertTrue(
            census.shift() > 0 || (answer.low() == answer.high() && share.low() == share.high()));
      }
    }
  }

  @ParameterizedTest
  @EnumSource(Values.class)
  void usesTheLeastShiftThatFitsInAnyOrder(Values kind) {
    for (int trial = 0; trial < TRIALS; trial++) {
      double[] values = kind.some(random);
      int bins = someBins();
      Histogram census = of(bins, values).snapshot();
      assertThat(of(bins, Values.sorted(values)).snapshot())
          .isEqualTo(census)
          .hasSameHashCodeAs(census);
      assertThat(census.count()).isEqualTo(values.length);
      assertThat(binsAt(census.shift(), values)).isEqualTo(census.bins()).isLessThanOrEqualTo(bins);
      assertTrue(census.shift() == 0 || binsAt(census.shift() - 1, values) > bins);
    }
  }

  @ParameterizedTest
  @EnumSource(Values.class)
  void mergingInAnyGroupingGivesTheCensusOfTheWhole(Values kind) {
    for (int trial = 0; trial < TRIALS; trial++) {
      double[] values = kind.some(random);
      int bins = someBins();
      assertThat(merged(bins, values, 4).snapshot()).isEqualTo(of(bins, values).snapshot());
    }
  }

  @ParameterizedTest
  @EnumSource(Values.class)
  void aCopyAndARestoredCensusGoOnAsTheOriginal(Values kind) {
    Census copy = new Census(300);
    Census restored = new Census(300);
    for (int trial = 0; trial < TRIALS; trial++) {
      Census original = of(someBins(), kind.some(random));
      copy.copyFrom(original);
      restored.restore(saved(original));
      for (double value : kind.some(random)) {
        original.add(value);
        copy.add(value);
        restored.add(value);
      }
      assertThat(original.snapshot()).isEqualTo(copy.snapshot()).isEqualTo(restored.snapshot());
    }
    copy.reset();
    assertThat(copy.snapshot()).isEqualTo(new Census(300).snapshot());
  }

  @Test
  void whatIsRefusedChangesNothing() {
    Census census = of(4, 1, 2, 3);
    Histogram before = census.snapshot();
    ByteBuffer other = saved(of(4, 5, 6, 7, 8, 9));
    for (int cut = 0; cut < other.limit(); cut++) {
      ByteBuffer part = other.slice(0, cut);
      assertThatThrownBy(() -> census.restore(part)).isInstanceOf(BufferUnderflowException.class);
    }
    Histogram huge = Histogram.of(4, 0, new double[1], new double[1], new long[] {Long.MAX_VALUE});
    assertThatIllegalArgumentException().isThrownBy(() -> census.merge(huge));
    assertThatIllegalArgumentException().isThrownBy(() -> census.restore(saved(of(5, 1))));
    assertThatIllegalArgumentException().isThrownBy(() -> census.add(Double.NaN));
    assertThatIllegalArgumentException().isThrownBy(() -> census.add(1 / 0.0));
    assertThat(census.snapshot()).isEqualTo(before);
    assertThatIllegalStateException().isThrownBy(() -> of(2).snapshot().quantile(0, new double[0]));
  }

  @ParameterizedTest
  @CsvSource({
    "4, 0, 2 1, 2 1, 1 1, bin 2 of the census is out of order",
    "4, 51, 1 1.2, 1.3 1.4, 2 2, bin 2 of the census is out of order",
    "4, 52, 1 1.5, 1 1.5, 1 1, are the same bin at shift 52",
    "4, 51, 1, 1.5, 2, which no bin does at shift 51",
    "4, 52, 1.5, 1, 2, above its greatest",
    "4, 52, 1, 1.5, 1, cannot be both",
    "4, 0, 1, 1, 0, not positive",
    "4, 0, NaN, NaN, 1, not finite",
    "4, 0, 1 2, 1 2, 9223372036854775807 1, add up to 2^63",
    "2, 0, 1 2 3, 1 2 3, 1 1 1, too many bins",
    "4, 64, 1, 1, 1, the shift",
    "1, 0, 1, 1, 1, from 2 to 65535 bins",
    "4, 0, 1 2, 1, 1, each bin needs"
  })
  void aCensusThatCannotBeTrueIsRefused(
      int bins, int shift, String least, String greatest, String counts, String message) {
    long[] whole = Arrays.stream(counts.split(" ")).mapToLong(Long::parseLong).toArray();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Histogram.of(bins, shift, numbers(least), numbers(greatest), whole))
        .withMessageContaining(message);
  }

  @Test
  void theLargestCensusHoldsEveryValue() {
    Census census =
        of(Census.MAX_BINS, IntStream.range(0, Census.MAX_BINS).asDoubleStream().toArray());
    assertThat(census.snapshot().quantile(0.5, new double[0]))
        .isEqualTo(new Bounded(32767, 32767, 32767));
    census.add(-1);
    assertThat(census.shift()).isPositive();
  }

  @Test
  void holdsAtMost8kBAndAllocatesNothing() {
    Census census = new Census(Census.DEFAULT_BINS);
    assertThat(GraphLayout.parseInstance(census).totalSize())
        .isBetween(census.stateBits() / 8, census.stateBits() / 8 + 128)
        .isLessThanOrEqualTo(8000);
    Census other = new Census(Census.DEFAULT_BINS);
    double[] values = random.doubles(10_000).map(Math::log).toArray();
    Runnable window =
        () -> {
          census.reset();
          for (double value : values) {
            census.add(value);
          }
          other.copyFrom(census);
          other.merge(census);
        };
    assertThat(Allocations.inSteadyState(window)).isZero();
  }

  /** Cuts the values at random. One part has the given bins, and the others at least as many. */
  private Census merged(int bins, double[] values, int depth) {
    if (depth == 0) {
      return of(bins, values);
    }
    int cut = random.nextInt(values.length + 1);
    Census narrow = merged(bins, Arrays.copyOf(values, cut), depth - 1);
    double[] rest = Arrays.copyOfRange(values, cut, values.length);
    Census wide = merged(bins + random.nextInt(2) * 40, rest, depth - 1);
    Census into = random.nextBoolean() ? narrow : wide;
    Census from = into == narrow ? wide : narrow;
    Histogram expected = from.snapshot().merge(into.snapshot());
    into.merge(from);
    assertThat(into.snapshot()).isEqualTo(expected);
    return into;
  }

  private int someBins() {
    return Census.MIN_BINS + random.nextInt(1 << random.nextInt(9));
  }

  private static long binsAt(int shift, double[] values) {
    return Arrays.stream(values)
        .mapToLong(value -> Double.doubleToLongBits(value + 0.0) >>> shift)
        .distinct()
        .count();
  }

  private static double[] numbers(String text) {
    return Arrays.stream(text.split(" ")).mapToDouble(Double::parseDouble).toArray();
  }

  private static ByteBuffer saved(Census census) {
    ByteBuffer bytes = ByteBuffer.allocate(census.savedBytes());
    census.save(bytes);
    return bytes.flip();
  }

  private static Census of(int bins, double... values) {
    Census census = new Census(bins);
    Arrays.stream(values).forEach(census::add);
    return census;
  }

  @Test
  void aSampleMovesAnEstimateOnlyWhereItShowsAClump() {
    Census census = new Census(2);
    census.add(-1);
    for (int value = 1024; value <= 2024; value++) {
      census.add(value);
    }
    Histogram even = census.snapshot();
    double[] scattered = {1030, 1100, 1200, 1300, 1700, 1800, 2000};
    assertThat(even.quantile(0.5, scattered)).isEqualTo(even.quantile(0.5, new double[0]));
    double[] clumped = {1066, 1066, 1066, 1066, 1066};
    assertThat(even.quantile(0.5, clumped).estimate()).isEqualTo(1066);
  }
}
