package dev.thimble.core.stream;

import static dev.thimble.core.testing.ChiSquare.FALSE_ALARM;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.thimble.core.random.SeededBits;
import dev.thimble.core.testing.Allocations;
import dev.thimble.core.testing.ChiSquare;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WeightedSamplerTest {
  private static final int TRIALS = 10_000;

  @ParameterizedTest
  @ValueSource(doubles = {Double.MIN_VALUE, 1e-300, 1e-9, 1, 1e300, Double.MAX_VALUE / 8})
  void pairsFollowSuccessiveDrawsAtAnyMagnitude(double unit) {
    double[] shares = {3, 1, 7, 2, 5, 2};
    double[] weights = Arrays.stream(shares).map(share -> share * unit).toArray();
    WeightedSampler sampler = ofSize(2);
    Map<List<Long>, Long> tally =
        Trials.tally(TRIALS, () -> Trials.sorted(window(sampler, weights)));
    long[] counts = new long[15];
    double[] chances = new double[15];
    int pair = 0;
    for (int b = 0; b < shares.length; b++) {
      for (int a = 0; a < b; a++) {
        counts[pair] = tally.getOrDefault(List.of((long) a, (long) b), 0L);
        chances[pair++] = shares[a] * shares[b] * (1 / (20 - shares[a]) + 1 / (20 - shares[b]));
      }
    }
    assertThat(Arrays.stream(counts).sum()).isEqualTo(TRIALS);
    assertThat(ChiSquare.pValue(counts, chances)).isGreaterThan(FALSE_ALARM);
  }

  @Test
  void tinyWeightsDoNotUnderflow() {
    assertLastAreInRatioOneToTwo(1, 1e-300, 2e-300);
  }

  @Test
  void magnitudesMixInEitherOrder() {
    double tiny = Double.MIN_VALUE;
    assertLastAreInRatioOneToTwo(1, tiny, tiny, tiny, 1, 1, 1, 0.5e308, 1e308);
    assertLastAreInRatioOneToTwo(3, 1e308, 1, tiny, 2 * tiny);
    assertLastAreInRatioOneToTwo(2, tiny, 1e308, tiny, tiny, 1e-200, 2e-200);
  }

  private static void assertLastAreInRatioOneToTwo(int size, double... weights) {
    WeightedSampler sampler = ofSize(size);
    Map<Long, Long> tally =
        Trials.tally(TRIALS, () -> Trials.sorted(window(sampler, weights)).get(size - 1));
    long last = weights.length - 1;
    assertThat(tally).containsOnlyKeys(last - 1, last);
    long[] counts = {tally.get(last - 1), tally.get(last)};
    assertThat(ChiSquare.pValue(counts, new double[] {1, 2})).isGreaterThan(FALSE_ALARM);
  }

  @Test
  void aZeroWeightIsNeverDrawnEvenWithRoomToSpare() {
    WeightedSampler sampler = window(ofSize(4), 0, Double.MIN_VALUE, -0.0, 3, 0);
    assertThat(Trials.sorted(sampler)).containsExactly(1L, 3L);
    assertThat(sampler.seen()).isEqualTo(5);
    assertThat(Trials.sorted(window(sampler, 0, 0))).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(doubles = {-1, -Double.MIN_VALUE, Double.NaN, Double.POSITIVE_INFINITY, -1 / 0.0})
  void refusesABadWeightAndChangesNothing(double weight) {
    WeightedSampler sampler = window(ofSize(1), 1e300, 1e300, 1e300);
    ByteBuffer before = Trials.saved(sampler);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> sampler.offer(weight, Slots.NONE))
        .withMessageEndingWith("not " + weight);
    assertThat(Trials.saved(sampler)).isEqualTo(before);
  }

  @Test
  void theThresholdIsTheNextKeyAfterThoseKept() {
    WeightedSampler sampler = window(ofSize(2), 1, 0, 2, 0);
    assertThat(sampler.logThreshold()).isEqualTo(Double.POSITIVE_INFINITY);
    double[] weights = new double[30];
    Arrays.fill(weights, 1e-5);
    long[] deciles = new long[10];
    for (int trial = 0; trial < TRIALS; trial++) {
      window(sampler, weights);
      assertThat(Math.max(sampler.logKey(0), sampler.logKey(1))).isLessThan(sampler.logThreshold());
      // The third least of 30 keys is above t when at most two of them are below t.
      double below = -Math.expm1(-1e-5 * Math.exp(sampler.logThreshold()));
      double odds = below / (1 - below);
      deciles[(int) (10 * Math.pow(1 - below, 30) * (1 + 30 * odds + 435 * odds * odds))]++;
    }
    assertThat(ChiSquare.pValueUniform(deciles)).isGreaterThan(FALSE_ALARM);
  }

  @Test
  void aKeyIsAnExponentialOverItsWeight() {
    WeightedSampler sampler = ofSize(1);
    Map<Integer, Long> deciles =
        Trials.tally(
            TRIALS,
            () -> (int) (10 * Math.exp(-10 * Math.exp(window(sampler, 1, 2, 3, 4).logKey(0)))));
    assertThat(ChiSquare.pValueUniform(deciles, 10)).isGreaterThan(FALSE_ALARM);
  }

  @Test
  void weightsMixWithSkipsAndSurviveARestore() {
    WeightedSampler stepped = ofSize(8);
    SeededBits bits = new SeededBits(1);
    WeightedSampler resumed = new WeightedSampler(SamplerOptions.ofSize(8), bits);
    Random random = new Random(2);
    for (int round = 0; round < 400; round++) {
      double weight = random.nextInt(3) * random.nextDouble(round + 1);
      stepped.offer(weight, Slots.NONE);
      resumed.offer(weight, Slots.NONE);
      ByteBuffer saved = Trials.saved(resumed);
      resumed = new WeightedSampler(SamplerOptions.ofSize(8), bits);
      resumed.restore(saved);
      resumed.offerAll(round, Slots.NONE);
      for (int event = 0; event < round; event++) {
        stepped.offer(1.0, Slots.NONE);
      }
      assertThat(Trials.bySlot(resumed)).isEqualTo(Trials.bySlot(stepped));
    }
    assertThat(resumed.logThreshold()).isCloseTo(stepped.logThreshold(), within(1e-12));
  }

  @Test
  void weighingAllocatesNothing() {
    WeightedSampler sampler = ofSize(16);
    double[] weights = new Random(3).doubles(20_000).map(u -> Math.exp(40 * u)).toArray();
    assertThat(Allocations.inSteadyState(() -> window(sampler, weights))).isZero();
  }

  private static WeightedSampler ofSize(int size) {
    return new WeightedSampler(SamplerOptions.ofSize(size), new SeededBits(1));
  }

  private static WeightedSampler window(WeightedSampler sampler, double... weights) {
    sampler.reset();
    for (double weight : weights) {
      sampler.offer(weight, Slots.NONE);
    }
    return sampler;
  }
}
