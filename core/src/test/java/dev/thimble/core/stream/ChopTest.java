package dev.thimble.core.stream;

import static dev.thimble.core.testing.ChiSquare.FALSE_ALARM;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.testing.Allocations;
import dev.thimble.core.testing.BitStrings;
import dev.thimble.core.testing.ChiSquare;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The one-item samplers: {@code chop}, {@code chop-exact} and {@code vitter}. */
class ChopTest {
  private static final SamplerOptions ONE = SamplerOptions.ofSize(1);
  private static final long MAX = SamplerOptions.MAX_EVENTS;

  static Stream<long[]> smallWeights() {
    return Stream.of(
        new long[] {1, 1, 1},
        new long[] {3, 2},
        new long[] {1, 1, 1, 1, 1},
        new long[] {0, 2, 0, 1, 3},
        new long[] {1, 20, 1},
        new long[] {7, 1, 1, 2, 1});
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.9, 0.5, 0.3, 0.05})
  void chopGivesEveryEventTheSameNumberOfStrings(double epsilon) {
    for (int events = 1; events <= 24; events++) {
      long[] ones = LongStream.generate(() -> 1).limit(events).toArray();
      assertChopIsExact(epsilon, ones);
    }
  }

  @ParameterizedTest
  @MethodSource("smallWeights")
  void chopGivesEveryUnitOfWeightTheSameNumberOfStrings(long[] weights) {
    assertChopIsExact(0.5, weights);
    assertChopIsExact(0.1, weights);
  }

  private static void assertChopIsExact(double epsilon, long[] weights) {
    int depth = bitBound(Arrays.stream(weights).sum(), epsilon);
    BitStrings<Long> strings =
        Trials.everyString(
            depth, bits -> offer(new ChopSampler(ONE.withEpsilon(epsilon), bits), weights));
    assertThat(strings.undecided()).isZero();
    assertThat(Trials.allowsExactShares(strings, depth, weights)).isTrue();
    assertThat(strings.counts().getOrDefault(-1L, 0L))
        .isLessThanOrEqualTo((long) Math.scalb(epsilon, depth));
  }

  @ParameterizedTest
  @MethodSource("smallWeights")
  void exactChopWithNoGuardIsExactOverEveryString(long[] weights) {
    assertExactWithin(
        0.005, 26, bits -> offer(new ExactChopSampler(ONE, bits, 1), weights), weights);
  }

  @Test
  void exactChopIsExactOverEveryString() {
    long[] weights = {1, 2, 1, 1};
    assertExactWithin(1e-5, 24, bits -> offer(new ExactChopSampler(ONE, bits), weights), weights);
  }

  @Test
  void vitterIsExactOverEveryString() {
    assertExactWithin(
        0.01,
        24,
        bits -> Trials.window(new VitterSampler(ONE.withMaxEvents(4), bits), 4),
        new long[] {1, 1, 1, 1});
  }

  private static void assertExactWithin(
      double undecidedShare, int depth, Function<BitSource, Sampler> experiment, long[] weights) {
    BitStrings<Long> strings = Trials.everyString(depth, experiment);
    assertThat(strings.counts()).doesNotContainKey(-1L);
    assertThat(Math.scalb((double) strings.undecided(), -depth)).isLessThan(undecidedShare);
    assertThat(Trials.allowsExactShares(strings, depth, weights)).isTrue();
  }

  @Test
  void theScaleIsExactlyTheBitBound() {
    Random random = new Random(1);
    double[] epsilons = {1, 0.5, 0.5625, Math.nextDown(0.5625), 0.001, 0x1p-8, 1e-18};
    for (int width = 1; width <= 62; width++) {
      long power = 1L << width;
      long[] totals = {power - 2, power - 1, power, power / 4 * 3 - 1, random.nextLong(power)};
      for (long total : totals) {
        for (double epsilon : epsilons) {
          long valid = Math.max(0, total);
          assertEquals(bitBound(valid, epsilon), CellSampler.scaleFor(valid, epsilon));
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 0.001, 1e-18})
  void oneChopNeverPassesItsBitBound(double epsilon) {
    long[] totals = {1, 2, 3, 1000, 1L << 31, 1_000_000_000_000L, MAX - 1, MAX};
    int[] bounds = Arrays.stream(totals).mapToInt(total -> bitBound(total, epsilon)).toArray();
    for (int seed = 0; seed < 200; seed++) {
      BitSource bits = new SeededBits(seed);
      ChopSampler chop = new ChopSampler(ONE.withEpsilon(epsilon), bits);
      for (int step = 0; step < totals.length; step++) {
        if (seed % 2 == 0) {
          chop.offerAll(totals[step] - chop.totalWeight(), Slots.NONE);
        } else {
          chop.offer(totals[step] - chop.totalWeight(), Slots.NONE);
        }
        assertThat(bits.bitsDrawn()).isLessThanOrEqualTo(bounds[step]);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 10, 1000, 1_000_000, 1_000_000_000_000L, MAX})
  void exactChopAlwaysAnswersWithinItsMeanBits(long events) {
    int copies = 1000;
    BitSource bits = new SeededBits(2);
    Sampler sampler = new ExactChopSampler(SamplerOptions.ofSize(copies), bits);
    assertThat(Trials.bySlot(Trials.window(sampler, events))).hasSize(copies);
    assertThat((double) bits.bitsDrawn() / copies).isLessThan(3 * log2(events) + 20);
  }

  @Test
  void vitterDrawsLogSquaredBits() {
    for (long events : new long[] {1000, 1_000_000, 1_000_000_000_000L}) {
      BitSource bits = new SeededBits(3);
      Trials.window(new VitterSampler(SamplerOptions.ofSize(500), bits), events);
      assertThat(bits.bitsDrawn() / 500.0).isLessThan(2 * log2(events) * log2(events));
    }
  }

  @Test
  void aCopyHoldsBitsInProportionToLogOfWeightOverEpsilon() {
    int copies = 4096;
    for (long most : new long[] {1000, 1L << 30, MAX}) {
      for (double epsilon : new double[] {0.1, 1e-18}) {
        SamplerOptions options =
            SamplerOptions.ofSize(copies).withMaxEvents(most).withMaxTotalWeight(most);
        Sampler chop = new ChopSampler(options.withEpsilon(epsilon), new SeededBits(4));
        assertThat((double) chop.stateBits() / copies)
            .isLessThan(4 * log2(most) - log2(epsilon) + log2(copies) + 16);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void narrowFieldsLoseNothing(boolean exact) {
    for (long most : new long[] {1, 2, 3, 4, 7, 8, 9, 1023, 1024, 1L << 56, MAX - 1}) {
      SamplerOptions wide = SamplerOptions.ofSize(200).withEpsilon(0.3);
      Sampler full = make(exact, wide, new SeededBits(5));
      Sampler narrow = make(exact, wide.withMaxTotalWeight(most), new SeededBits(5));
      assertThat(Trials.bySlot(Trials.window(narrow, most)))
          .isEqualTo(Trials.bySlot(Trials.window(full, most)));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void hugeWeightsGetTheirShares(boolean exact) {
    long[][] streams = {
      {MAX / 8, MAX / 8 * 3, MAX / 2},
      {1, 2, MAX / 3, 5, MAX / 7, MAX / 5 + 1},
      {(1L << 31) + 1, 1L << 32, 3L << 30, 1L << 33}
    };
    for (long[] weights : streams) {
      SamplerOptions options = SamplerOptions.ofSize(10_000).withEpsilon(1e-18);
      long[] counts = new long[weights.length];
      Trials.bySlot(offer(make(exact, options, new SeededBits(6)), weights))
          .forEach(position -> counts[position.intValue()]++);
      assertThat(Arrays.stream(counts).sum()).isEqualTo(10_000);
      assertThat(ChiSquare.pValue(counts, Arrays.stream(weights).asDoubleStream().toArray()))
          .isGreaterThan(FALSE_ALARM);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void weightsMixWithSkipsAndSurviveARestore(boolean exact) {
    SamplerOptions options = SamplerOptions.ofSize(20).withEpsilon(0.5);
    CellSampler stepped = make(exact, options, new SeededBits(7));
    BitSource bits = new SeededBits(7);
    CellSampler resumed = make(exact, options, bits);
    Random random = new Random(7);
    for (int round = 0; round < 300; round++) {
      long weight = random.nextInt(3) * (long) random.nextInt(round + 1);
      stepped.offer(weight, Slots.NONE);
      resumed.offer(weight, Slots.NONE);
      ByteBuffer saved = Trials.saved(resumed);
      resumed = make(exact, options, bits);
      resumed.restore(saved);
      resumed.offerAll(round, Slots.NONE);
      for (int event = 0; event < round; event++) {
        stepped.offer(1, Slots.NONE);
      }
      assertEquals(Trials.saved(stepped), Trials.saved(resumed));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void refusesBadWeightsAndChangesNothing(boolean exact) {
    CellSampler sampler = make(exact, SamplerOptions.ofSize(3), new SeededBits(8));
    offer(sampler, 0, 0);
    assertThat(Trials.bySlot(sampler)).isEmpty();
    offer(sampler, MAX - 1, 1, 0);
    ByteBuffer before = Trials.saved(sampler);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> offer(sampler, -1))
        .withMessageContaining("-1");
    assertThatIllegalStateException()
        .isThrownBy(() -> offer(sampler, 1))
        .withMessageContaining("" + MAX);
    assertThatIllegalStateException().isThrownBy(() -> offer(sampler, Long.MAX_VALUE));
    assertThatIllegalStateException().isThrownBy(() -> sampler.offer(Slots.NONE));
    assertThat(Trials.saved(sampler)).isEqualTo(before);
    assertThat(sampler.seen()).isEqualTo(5);
    assertThat(sampler.totalWeight()).isEqualTo(MAX);
    assertThat(Trials.bySlot(sampler)).containsExactly(2L, 2L, 2L);
  }

  @Test
  void chopEmptiesTheSlotsThatLoseTheirAnswer() {
    BitSet held = new BitSet();
    int[] emptied = {0};
    Slots slots =
        new Slots() {
          @Override
          public void fill(int slot) {
            held.set(slot);
          }

          @Override
          public void empty(int slot) {
            assertThat(held.get(slot)).isTrue();
            held.clear(slot);
            emptied[0]++;
          }
        };
    Sampler chop = new ChopSampler(SamplerOptions.ofSize(500).withEpsilon(0.9), new SeededBits(9));
    int[] chosen = new int[500];
    for (int event = 0; event < 30; event++) {
      chop.offer(slots);
      assertThat(Arrays.copyOf(chosen, chop.select(chosen))).isEqualTo(held.stream().toArray());
    }
    assertThat(emptied[0]).isPositive();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void weighingAllocatesNothing(boolean exact) {
    CellSampler sampler = make(exact, SamplerOptions.ofSize(16), new SeededBits(10));
    Runnable work =
        () -> {
          sampler.reset();
          for (long event = 0; event < 20_000; event++) {
            sampler.offer(event * event * event, Slots.NONE);
          }
        };
    assertThat(Allocations.inSteadyState(work)).isZero();
  }

  private static CellSampler make(boolean exact, SamplerOptions options, BitSource bits) {
    return exact ? new ExactChopSampler(options, bits) : new ChopSampler(options, bits);
  }

  private static Sampler offer(CellSampler sampler, long... weights) {
    for (long weight : weights) {
      sampler.offer(weight, Slots.NONE);
    }
    return sampler;
  }

  private static int bitBound(long total, double epsilon) {
    BigDecimal square = BigDecimal.valueOf(total + 1).pow(2);
    int bits = 0;
    for (BigDecimal room = new BigDecimal(epsilon); room.compareTo(square) < 0; bits++) {
      room = room.add(room);
    }
    return bits;
  }

  private static double log2(double value) {
    return Math.log(value) / Math.log(2);
  }
}
