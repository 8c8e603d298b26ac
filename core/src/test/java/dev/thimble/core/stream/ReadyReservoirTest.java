package dev.thimble.core.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.thimble.core.estimate.Fraction;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.testing.Allocations;
import dev.thimble.core.testing.BitStrings;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ReadyReservoirTest {
  private final long[] values = LongStream.range(0, 200_000).toArray();

  @Test
  void bulkAndSingleOffersAndAResumedRunKeepTheSameValues() {
    LongReservoir single = new LongReservoir(100, new SeededBits(1));
    LongStream.of(values).forEach(single::offer);

    SeededBits bits = new SeededBits(1);
    LongReservoir bulk = new LongReservoir(100, bits);
    bulk.offer(values, 0, 777);
    ByteBuffer saved = ByteBuffer.allocate(bulk.savedBytes());
    bulk.save(saved);
    LongReservoir resumed = new LongReservoir(100, bits);
    resumed.restore(saved.flip());
    resumed.offer(values, 777, values.length - 777);

    DoubleReservoir doubles = new DoubleReservoir(100, new SeededBits(1));
    doubles.offer(LongStream.of(values).asDoubleStream().toArray());

    assertThat(resumed.sample()).hasSize(100).isEqualTo(single.sample());
    assertThat(doubles.sample())
        .isEqualTo(LongStream.of(single.sample()).asDoubleStream().toArray());
  }

  @Test
  void answersExactlyWhileEverythingFits() {
    DoubleReservoir reservoir = new DoubleReservoir(8, new SeededBits(1));
    assertThatThrownBy(() -> reservoir.quantile(0.5)).hasMessageContaining("empty");
    reservoir.offer(new double[] {4, -1.5, 3});
    reservoir.offer(2);
    assertThat(reservoir.quantile(0.5)).isEqualTo(2);
    assertThat(reservoir.rankError(0.99)).isZero();
    assertThat(reservoir.fraction(v -> v < 0, 0.99)).isEqualTo(new Fraction(0.25, 0.25, 0.25));
  }

  @Test
  void offeringAllocatesNothing() {
    LongReservoir reservoir = new LongReservoir(256, new SeededBits(1));
    Runnable work =
        () -> {
          reservoir.reset();
          reservoir.offer(values);
          for (long value : values) {
            reservoir.offer(value);
          }
        };
    assertThat(Allocations.inSteadyState(work)).isZero();
  }

  @Test
  void theTextbookReservoirGivesEachPairAsManyBitStrings() {
    BitStrings<List<Long>> walk =
        BitStrings.walk(
            18,
            bits -> {
              Sampler sampler = SamplerKind.RESERVOIR.create(SamplerOptions.ofSize(2), bits);
              sampler.offerAll(5, Slots.NONE);
              return Stream.of(sampler.position(0), sampler.position(1)).sorted().toList();
            });
    assertThat(walk.counts()).hasSize(10);
    assertThat(Set.copyOf(walk.counts().values())).hasSize(1);
  }
}
