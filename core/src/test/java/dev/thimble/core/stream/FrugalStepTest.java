package dev.thimble.core.stream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.core.random.Draws;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.testing.BitStrings;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.Combinations;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The pool is too large to enumerate, so these check each step of the proof on the real parts. */
class FrugalStepTest {
  private final SeededBits bits = new SeededBits(1);

  @Test
  void oneEventIsABijection() {
    int q = 3;
    for (int k = 1; k <= 4; k++) {
      for (int n = k + 1; n <= 10; n++) {
        Set<List<Object>> after = new HashSet<>();
        for (int[] subset : new Combinations(n - 1, k)) {
          for (int z = 0; z < q * n; z++) {
            assertThat(after.add(step(subset, z, q, n))).isTrue();
          }
        }
        assertThat((long) after.size())
            .isEqualTo(CombinatoricsUtils.binomialCoefficient(n, k) * q * (n - k));
      }
    }
    assertThat(bits.bitsDrawn()).isZero();
  }

  @Test
  void aPoolInTheSlackIsRedrawnUniformly() {
    BitStrings<List<Object>> walk =
        BitStrings.walk(
            16,
            source -> {
              FrugalPool pool = new FrugalPool();
              pool.set(3, 5, 1);
              return List.of(pool.split(3, 5, 2, source), valueOf(pool));
            });
    assertThat(walk.counts()).hasSize(15);
    assertThat(Set.copyOf(walk.counts().values())).hasSize(1);
  }

  @Test
  void splitsWidePoolsAtEverySliceEdge() {
    for (int trial = 0; trial < 20_000; trial++) {
      int k = 1 + (int) Draws.uniform(bits, 10_000_000);
      long n = k + 1 + (bits.nextBits(61) >>> bits.nextBits(6));
      long q = (1L << 44) + (bits.nextBits(61) >>> bits.nextBits(4));
      int rank = (int) Draws.uniform(bits, k + 1) - 1;
      long cell = new long[] {0, q - 1, Draws.uniform(bits, q)}[trial % 3];
      FrugalPool pool = new FrugalPool();
      pool.set(q, n - k + rank, cell);
      assertThat(valueOf(pool)).isEqualTo(big(q).multiply(big(n - k + rank)).add(big(cell)));
      assertThat(pool.split(q, n, k, bits)).isEqualTo(rank);
      if (rank >= 0) {
        assertThat(valueOf(pool)).isEqualTo(big(cell));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 7, 256, 1024, 10_000})
  void theSlicesAlwaysFitThePool(int k) {
    FrugalPool stopsEverywhere = new FrugalPool();
    stopsEverywhere.set(1L << 62, 1L << 62, 0);
    FrugalPool stopsSeldom = new FrugalPool();
    FrugalSchedule schedule = new FrugalSchedule(k);
    BigInteger bound = BigInteger.ONE;
    long previous = k;
    long checked = 0;
    // Every early event, then the two events after each epoch's start, up to 2^54.
    int steps = 0;
    for (long n = k + 1; n < 1L << 54; ) {
      bound = bound.shiftLeft(schedule.widenBefore());
      BigInteger q = big(schedule.width());
      if (n == previous + 1) {
        assertThat(q.multiply(big(n)).compareTo(bound)).isNotPositive();
        checked++;
      }
      bound = q.multiply(big(n - k)).shiftLeft(schedule.widenAfter(n));
      previous = n;
      boolean step = n < 60_000 || ++steps % 3 != 0;
      n = schedule.nextStop(n, step ? stopsEverywhere : stopsSeldom);
    }
    assertThat(checked).isGreaterThan(50_000);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 64, 1024, 1 << 17})
  void searchingFindsTheStopsThatTestingEveryEventFinds(int k) {
    long events = 400_000;
    FrugalPool stopsEverywhere = new FrugalPool();
    stopsEverywhere.set(1L << 62, 1L << 62, 0);
    SeededBits slowBits = new SeededBits(k);
    FrugalSchedule schedule = new FrugalSchedule(k);
    FrugalPool pool = new FrugalPool();
    List<Long> kept = new ArrayList<>(IntStream.range(0, k).asLongStream().boxed().toList());
    for (long n = k + 1; n <= events; n++) {
      pool.grow(slowBits, schedule.widenBefore());
      int rank = pool.split(schedule.width(), n, k, slowBits);
      if (rank != FrugalPool.IGNORED) {
        pool.takeBack(kept.remove(rank) - rank, n - k);
        kept.add(n - 1);
      }
      pool.grow(slowBits, schedule.widenAfter(n));
      assertThat(schedule.nextStop(n, stopsEverywhere)).isEqualTo(n + 1);
    }

    SeededBits fastBits = new SeededBits(k);
    Sampler sampler = new FrugalSampler(SamplerOptions.ofSize(k), fastBits);
    sampler.offerAll(events, Slots.NONE);
    assertThat(IntStream.range(0, k).mapToObj(sampler::position).sorted().toList()).isEqualTo(kept);
    assertThat(fastBits.bitsDrawn()).isEqualTo(slowBits.bitsDrawn());
  }

  private List<Object> step(int[] subset, int z, int q, int n) {
    int k = subset.length;
    List<Integer> sample = new ArrayList<>(IntStream.of(subset).sorted().boxed().toList());
    FrugalPool pool = new FrugalPool();
    pool.set(0, 0, z);
    int rank = pool.split(q, n, k, bits);
    if (rank != FrugalPool.IGNORED) {
      pool.takeBack(sample.remove(rank) - rank, n - k);
      sample.add(n - 1);
    }
    assertThat(pool.isBelow(q, n - k)).isTrue();
    return List.of(sample, valueOf(pool));
  }

  private static BigInteger valueOf(FrugalPool pool) {
    ByteBuffer bytes = ByteBuffer.allocate(FrugalPool.BYTES);
    pool.save(bytes);
    return new BigInteger(bytes.array());
  }

  private static BigInteger big(long value) {
    return BigInteger.valueOf(value);
  }
}
