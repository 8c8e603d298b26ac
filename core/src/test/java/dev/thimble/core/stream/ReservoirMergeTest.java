package dev.thimble.core.stream;

import static dev.thimble.core.testing.ChiSquare.FALSE_ALARM;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.testing.ChiSquare;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReservoirMergeTest {
  private final BitSource bits = new SeededBits(1);

  // Of eight values, the first part goes to one reservoir, the next to another, and the rest to
  // their merge, which has been through its bytes.
  @ParameterizedTest
  @CsvSource({
    "FRUGAL, 3, 8",
    "FRUGAL, 1, 5",
    "FRUGAL, 0, 4",
    "FRUGAL, 1, 2",
    "FAST, 4, 7",
    "FAST, 1, 1"
  })
  void everySubsetIsEquallyLikelyAlsoAfterMoreValues(SamplerKind kind, int first, int second) {
    assertFair(
        () -> {
          LongReservoir merged = filled(kind, 2, 0, first);
          merged.merge(filled(kind, 3, first, second));
          LongReservoir resumed =
              bits.nextBit() == 0 ? merged : LongReservoir.fromBytes(merged.toBytes(), bits);
          LongStream.range(second, 8).forEach(resumed::offer);
          return resumed;
        });
  }

  @Test
  void theCollectorIsFairOnAParallelStream() {
    assertFair(
        () -> LongStream.range(0, 8).boxed().parallel().collect(LongReservoir.collector(2, bits)));
  }

  @Test
  void onASequentialStreamTheCollectorKeepsWhatOfferingKeeps() {
    assertThat(
            LongStream.range(0, 9999)
                .boxed()
                .collect(LongReservoir.collector(5, new SeededBits(1)))
                .sample())
        .isEqualTo(filled(SamplerKind.FRUGAL, 5, 0, 9999).sample());
  }

  @Test
  void refusesItselfAndASampleTooSmallToBeFair() {
    LongReservoir large = filled(SamplerKind.FRUGAL, 5, 0, 2);
    assertThatIllegalArgumentException().isThrownBy(() -> large.merge(large));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> large.merge(filled(SamplerKind.FRUGAL, 2, 2, 5)))
        .withMessageContaining("merge the larger into the smaller");
    large.merge(filled(SamplerKind.FAST, 2, 2, 4));
    assertThat(large.sample()).containsExactly(0, 1, 2, 3);
    assertThat(large.quantiles(1, 0, 0.5)).containsExactly(3, 0, 1);
  }

  private LongReservoir filled(SamplerKind kind, int size, long from, long to) {
    LongReservoir reservoir = new LongReservoir(kind, size, bits);
    LongStream.range(from, to).forEach(reservoir::offer);
    return reservoir;
  }

  private static void assertFair(Supplier<LongReservoir> twoOfEight) {
    var tally = Trials.tally(14_000, () -> Arrays.toString(twoOfEight.get().sample()));
    assertThat(ChiSquare.pValueUniform(tally, 28)).isGreaterThan(FALSE_ALARM);
  }
}
