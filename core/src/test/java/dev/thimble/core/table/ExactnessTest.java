package dev.thimble.core.table;

import static dev.thimble.core.testing.ChiSquare.FALSE_ALARM;
import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.core.random.SeededBits;
import dev.thimble.core.testing.BitStrings;
import dev.thimble.core.testing.ChiSquare;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The built arrays hold the right fractions, and the draws follow the arrays. */
class ExactnessTest {
  @Property(seed = "4", tries = 400)
  void everyChanceIsAsPromised(
      @ForAll Shape shape,
      @ForAll @IntRange(min = 1, max = 200) int items,
      @ForAll @IntRange(min = 1, max = 63) int width,
      @ForAll long seed) {
    long[] weights = shape.weights(items, width, seed);
    for (Recipe recipe : Recipe.all()) {
      assertPromise(recipe.build(weights), weights, recipe.error());
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"ONE_GIANT", "ONE_ALONE", "MANY_ZEROS", "FEW_WIDE"})
  void theSplitFormOfMinimalIsExactToo(Shape shape) {
    for (int width : new int[] {9, 32, 63}) {
      long[] weights = shape.weights(4000, width, width);
      WeightedTable table = TableKind.MINIMAL.build(weights);
      assertThat(table).isInstanceOf(SplitTable.class);
      assertPromise(table, weights, 0);
    }
  }

  @ParameterizedTest
  @MethodSource("dev.thimble.core.table.Recipe#all")
  void everyBitStringFollowsTheArrays(Recipe recipe) {
    if (recipe.kind() == TableKind.ADDITIVE && recipe.error() < 1e-6) {
      // One draw takes 60 bits.
      assertFollowed(recipe.build(1, 0, 2, 4));
      return;
    }
    long[][] cases = {{5}, {1, 0, 2, 4}, {1000, 1, 0, 333, 77}, Shape.UNIFORM.weights(40, 5, 1)};
    for (long[] weights : cases) {
      assertWalk(recipe.build(weights));
    }
  }

  @Test
  void everyBitStringFollowsBothHalvesOfASplit() {
    assertWalk(SplitTable.of(Weights.of(new long[] {1, 7}), 2));
  }

  @Property(seed = "5", tries = 100)
  void aWideChanceGetsItsShareOfStrings(@ForAll long seed) {
    Random random = new Random(seed);
    BigInteger whole = new BigInteger(random.nextInt(1, 91), random).add(BigInteger.ONE);
    BigInteger part = new BigInteger(100, random).mod(whole);
    BitStrings<Boolean> walk = BitStrings.walk(62, WideChance.of(part, whole)::toss);
    assertThat(walk.counts().getOrDefault(true, 0L))
        .isEqualTo(part.shiftLeft(62).divide(whole).longValueExact());
  }

  @ParameterizedTest
  @MethodSource("dev.thimble.core.table.Recipe#all")
  void seededDrawsFollowTheArrays(Recipe recipe) {
    assertFollowed(recipe.build(Shape.UNIFORM.weights(70, 63, 1)));
    assertFollowed(recipe.build(Shape.ZIPF.weights(12, 62, 2)));
    assertFollowed(recipe.build(Shape.MANY_ZEROS.weights(5000, 3, 3)));
    assertFollowed(recipe.build(Shape.FEW_WIDE.weights(1500, 62, 4)));
  }

  private static void assertPromise(WeightedTable table, long[] weights, double allowed) {
    Chances chances = Chances.of(table);
    BigInteger total = Weights.of(weights).total();
    assertThat(total)
        .isEqualTo(
            Arrays.stream(weights).mapToObj(BigInteger::valueOf).reduce(BigInteger::add).get());
    assertThat(table.error()).isLessThanOrEqualTo(allowed);
    assertThat(chances.total()).isPositive();
    for (int i = 0; i < weights.length; i++) {
      // Both chances, over one denominator.
      BigInteger share = BigInteger.valueOf(weights[i]).multiply(chances.total());
      BigInteger off = chances.masses()[i].multiply(total).subtract(share).abs();
      BigInteger scale =
          switch (table.kind()) {
            case MULTIPLICATIVE -> share;
            case ADDITIVE -> weights[i] == 0 ? BigInteger.ZERO : total.multiply(chances.total());
            default -> BigInteger.ZERO;
          };
      if (new BigDecimal(off).compareTo(new BigDecimal(scale).multiply(BigDecimal.valueOf(allowed)))
          > 0) {
        throw new AssertionError(table.kind() + " gives item " + i + " the wrong chance");
      }
    }
  }

  // No item may get more strings than its chance allows, and few strings may be left undecided.
  private static void assertWalk(WeightedTable table) {
    int depth = table instanceof SplitTable ? 20 : 17;
    Chances chances = Chances.of(table);
    BitStrings<Integer> walk = BitStrings.walk(depth, table::draw);
    assertThat(walk.undecided()).isLessThan(6L << depth >> 3);
    walk.counts()
        .forEach(
            (item, strings) ->
                assertThat(BigInteger.valueOf(strings).multiply(chances.total()))
                    .isLessThanOrEqualTo(chances.masses()[item].shiftLeft(depth)));
  }

  private static void assertFollowed(WeightedTable table) {
    long[] drawn = new long[100_000];
    table.drawMany(new SeededBits(table.items()), drawn, drawn.length);
    BigInteger[] masses = Chances.of(table).masses();
    assertThat(Arrays.stream(drawn).allMatch(item -> masses[(int) item].signum() > 0)).isTrue();
    // Items share a class by their number, so that every class expects many draws.
    int classes = Math.min(61, masses.length);
    double[] expected = new double[classes];
    long[] counts = new long[classes];
    IntStream.range(0, masses.length)
        .forEach(i -> expected[i % classes] += masses[i].doubleValue());
    Arrays.stream(drawn).forEach(item -> counts[(int) item % classes]++);
    int[] live = IntStream.range(0, classes).filter(i -> expected[i] > 0).toArray();
    assertThat(
            ChiSquare.pValue(
                Arrays.stream(live).mapToLong(i -> counts[i]).toArray(),
                Arrays.stream(live).mapToDouble(i -> expected[i]).toArray()))
        .isGreaterThan(FALSE_ALARM);
  }
}
