package dev.thimble.core.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.thimble.core.testing.ChiSquare;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.stat.interval.ConfidenceInterval;
import org.apache.commons.math3.stat.interval.IntervalUtils;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IntervalsTest {
  private static final double ROUNDING = 1e-12;

  private final Random random = new Random(1);

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 0.9, 0.99})
  void subsetsCoverEveryTrueShareByExactSummation(double confidence) {
    for (int n : new int[] {1, 2, 3, 7, 20, 41, 60}) {
      for (int k : IntStream.rangeClosed(1, n).toArray()) {
        Fraction[] plain = forEachCount(k, x -> Intervals.ofSubset(x, k, n, confidence));
        Fraction[] top = forEachCount(k, x -> Intervals.ofTopKey(x, k, n, confidence));
        for (int marked : IntStream.rangeClosed(0, n).toArray()) {
          double share = (double) marked / n;
          IntToDoubleFunction chance = x -> hypergeometric(x, k, marked, n);
          assertTrue(missed(plain, share, chance) <= 1 - confidence + ROUNDING);
          assertTrue(missed(top, share, chance) <= (1 - confidence) * share + ROUNDING);
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 5, 64})
  void drawsCoverEveryTrueShareByExactSummation(int size) {
    Fraction[] plain = forEachCount(size, x -> Intervals.ofDraws(x, size, 0.95));
    Fraction[] top = forEachCount(size, x -> Intervals.ofTopKey(x, size, 0, 0.95));
    for (double share = 1e-6; share < 1; share += Math.min(share, 0.003)) {
      IntToDoubleFunction chance = new BinomialDistribution(null, size, share)::probability;
      assertThat(missed(plain, share, chance)).isLessThanOrEqualTo(0.05);
      assertThat(missed(top, share, chance)).isLessThanOrEqualTo(0.05 * share);
    }
  }

  @Test
  void isAsNarrowAsItsReferences() {
    for (int size : new int[] {64, 100_000}) {
      ConfidenceInterval known = IntervalUtils.getClopperPearsonInterval(size, size / 5, 0.99);
      Fraction found = Intervals.ofDraws(size / 5, size, 0.99);
      assertThat(found.low()).isCloseTo(known.getLowerBound(), within(1e-7));
      assertThat(found.high()).isCloseTo(known.getUpperBound(), within(1e-7));
    }
    assertThat(Intervals.ofSubset(0, 1024, 4709, 0.99)).isEqualTo(new Fraction(0, 0, 21.0 / 4709));
    assertThat(Intervals.ofSubset(3, 8, 8, 0.99)).isEqualTo(new Fraction(0.375, 0.375, 0.375));
    assertThat(Intervals.ofSubset(9, 9, Long.MAX_VALUE, 0.99).low())
        .isCloseTo(Math.pow(0.005, 1.0 / 9), within(1e-9));
  }

  @Test
  void refusesWhatNoSampleCanBe() {
    assertThatIllegalArgumentException().isThrownBy(() -> Intervals.ofSubset(5, 4, 9, 0.9));
    assertThatIllegalArgumentException().isThrownBy(() -> Intervals.ofSubset(1, 4, 3, 0.9));
    assertThatIllegalArgumentException().isThrownBy(() -> Intervals.ofDraws(1, 4, 1));
    assertThatIllegalStateException().isThrownBy(() -> Intervals.ofDraws(0, 0, 0.9));
    assertThatIllegalStateException().isThrownBy(() -> new Strata().share(0.9));
  }

  @Test
  void theTopOfAHundredEqualTalkersIsCoveredWherePlainIntervalsFail() {
    int trials = 4000;
    Fraction[] plain = forEachCount(64, x -> Intervals.ofDraws(x, 64, 0.99));
    Fraction[] top = forEachCount(64, x -> Intervals.ofTopKey(x, 64, 0, 0.99));
    Fraction[] merged =
        forEachCount(
            64,
            x -> {
              Strata strata = new Strata();
              strata.addDraws(x / 2, 32, 1000);
              strata.addDraws(x - x / 2, 32, 1000);
              return strata.topShare(0.99);
            });
    int[] misses = new int[3];
    for (int trial = 0; trial < trials; trial++) {
      int[] counts = new int[100];
      random.ints(64, 0, counts.length).forEach(talker -> counts[talker]++);
      Fraction[][] all = {plain, top, merged};
      for (int i = 0; i < all.length; i++) {
        Fraction[] intervals = all[i];
        misses[i] += Arrays.stream(counts).allMatch(x -> holds(intervals[x], 0.01)) ? 0 : 1;
      }
    }
    assertThat(misses[0]).isGreaterThan(trials / 5);
    assertThat(Math.max(misses[1], misses[2])).isLessThanOrEqualTo(mostMisses(trials, 0.01));
  }

  @Test
  void oneSampledWindowHasItsExactIntervalAndWholeOnesAddNoDoubt() {
    Strata strata = new Strata();
    strata.add(7, 64, 4709);
    assertThat(strata.share(0.99)).isEqualTo(Intervals.ofSubset(7, 64, 4709, 0.99));
    assertThat(strata.topShare(0.99)).isEqualTo(Intervals.ofTopKey(7, 64, 4709, 0.99));
    double high = strata.share(0.99).high();
    strata.add(0, 4709, 4709);
    assertThat(strata.share(0.99).high()).isEqualTo(high / 2);

    Strata whole = new Strata();
    whole.addExact(1, 6);
    whole.add(2, 2, 2);
    assertThat(whole.share(0.99)).isEqualTo(new Fraction(0.375, 0.375, 0.375));
    whole.add(0, 0, 8);
    assertThat(whole.share(0.99)).isEqualTo(new Fraction(0.375, 3.0 / 16, 11.0 / 16));
  }

  @Test
  void twoUnequalWindowsCoverEveryPairOfSharesByExactSummation() {
    for (int[] shape : new int[][] {{12, 20, 5, 45}, {18, 20, 27, 30}, {2, 40, 20, 25}}) {
      int wide = shape[2] + 1;
      IntFunction<Strata> strata =
          pair -> {
            Strata both = new Strata();
            both.add(pair / wide, shape[0], shape[1]);
            both.add(pair % wide, shape[2], shape[3]);
            return both;
          };
      int last = (shape[0] + 1) * wide - 1;
      Fraction[] plain = forEachCount(last, pair -> strata.apply(pair).share(0.8));
      Fraction[] top = forEachCount(last, pair -> strata.apply(pair).topShare(0.8));
      for (int first : IntStream.rangeClosed(0, shape[1]).toArray()) {
        for (int second : IntStream.rangeClosed(0, shape[3]).toArray()) {
          double share = (double) (first + second) / (shape[1] + shape[3]);
          IntToDoubleFunction chance =
              pair ->
                  hypergeometric(pair / wide, shape[0], first, shape[1])
                      * hypergeometric(pair % wide, shape[2], second, shape[3]);
          assertTrue(missed(plain, share, chance) <= 0.2);
          assertTrue(missed(top, share, chance) <= 0.2 * share);
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.002, 0.2, 0.5, 0.97})
  void manyWindowsOfUnequalSizeCover(double typical) {
    int trials = 1000;
    int[] events = random.doubles(40).mapToInt(u -> (int) (8 * Math.pow(200, u))).toArray();
    int[] marked =
        Arrays.stream(events)
            .map(n -> (int) (n * Math.pow(typical, 2 * random.nextDouble())))
            .toArray();
    double truth = (double) Arrays.stream(marked).sum() / Arrays.stream(events).sum();
    int misses = 0;
    for (int trial = 0; trial < trials; trial++) {
      Strata[] halves = {new Strata(), new Strata()};
      for (int window = 0; window < events.length; window++) {
        int size = Math.min(events[window], window % 3 == 0 ? 16 : 64);
        int matches = 0;
        for (int item = 0; item < size; item++) {
          matches += random.nextInt(events[window] - item) < marked[window] - matches ? 1 : 0;
        }
        halves[window % 2].add(matches, size, events[window]);
      }
      halves[0].merge(halves[1]);
      misses += holds(halves[0].share(0.9), truth) ? 0 : 1;
    }
    assertThat(misses).isLessThanOrEqualTo(mostMisses(trials, 0.1));
  }

  @Test
  void mergedAndRestoredStrataAnswerAsOne() {
    Strata whole = new Strata();
    Strata merged = new Strata();
    for (int window = 1; window <= 144; window++) {
      Strata part = new Strata();
      part.add(window % 29, 64, 600);
      whole.add(window % 29, 64, 600);
      ByteBuffer bytes = ByteBuffer.allocate(part.savedBytes());
      part.save(bytes);
      Strata restored = new Strata();
      restored.restore(bytes.flip());
      merged.merge(restored);
      assertThat(merged.share(0.99)).isEqualTo(whole.share(0.99));
    }
    assertThat(whole.share(0.99).high() - whole.share(0.99).low()).isLessThan(0.03);
  }

  /** More misses than this have the false-alarm rate as their chance, if the interval is right. */
  private static int mostMisses(int trials, double chance) {
    return new BinomialDistribution(null, trials, chance)
        .inverseCumulativeProbability(1 - ChiSquare.FALSE_ALARM);
  }

  private static Fraction[] forEachCount(int size, IntFunction<Fraction> interval) {
    return IntStream.rangeClosed(0, size).mapToObj(interval).toArray(Fraction[]::new);
  }

  private static double missed(Fraction[] intervals, double share, IntToDoubleFunction chance) {
    return IntStream.range(0, intervals.length)
        .filter(x -> !holds(intervals[x], share))
        .mapToDouble(chance)
        .sum();
  }

  private static boolean holds(Fraction interval, double share) {
    return interval.low() <= share && share <= interval.high();
  }

  private static double hypergeometric(int matches, int size, int marked, int population) {
    return choose(marked, matches)
        * choose(population - marked, size - matches)
        / choose(population, size);
  }

  private static double choose(int n, int k) {
    return k > n ? 0 : CombinatoricsUtils.binomialCoefficient(n, k);
  }
}
