package dev.thimble.core.bits;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EliasFanoTest {
  @ParameterizedTest
  @CsvSource({
    "1,1",
    "1,0",
    "128,1",
    "129,0.5",
    "140000,1",
    "140000,0",
    "140000,0.001",
    "70000,0.5"
  })
  void rankAndSelectAgreeWithCounting(int length, double density) {
    Random random = new Random(length);
    BitSet set = new BitSet();
    for (int i = 0; i < length; i++) {
      set.set(i, random.nextDouble() < density);
    }
    RankedBits bits = new RankedBits(set, length);
    BitFinder ones = new BitFinder(bits, true);
    BitFinder zeros = new BitFinder(bits, false);
    int seen = 0;
    for (int i = 0; i < length; i++) {
      assertThat(set.get(i) ? ones.find(seen++) : zeros.find(i - seen)).isEqualTo(i);
      assertThat(bits.onesThrough(i)).isEqualTo(seen);
    }
  }

  @ParameterizedTest
  @CsvSource({"1,0", "1,1000000000000000000", "3000,7", "3000,3000", "3000,5999", "700,1000000000"})
  void aSavedSequenceGivesItsEntriesAndCounts(int count, long max) {
    Random random = new Random(count + max);
    long[] values = random.longs(count, 0, max + 1).sorted().toArray();
    EliasFano built = EliasFano.of(count, max, Arrays.stream(values).iterator()::nextLong);
    ByteBuffer saved = ByteBuffer.allocate((int) built.stateBits() / 8);
    built.save(saved);
    EliasFano sequence = EliasFano.read(saved.flip(), count, max);
    assertThat(sequence.countAtMost(max)).isEqualTo(count);
    for (int i = 0; i < count; i++) {
      assertThat(sequence.get(i)).isEqualTo(values[i]);
      long probe = Math.max(0, values[i] - i % 2);
      assertThat((long) sequence.countAtMost(probe))
          .isEqualTo(Arrays.stream(values).filter(value -> value <= probe).count());
    }
    double each = Math.max(0, Math.log((double) max / count) / Math.log(2)) + 2.75;
    assertThat((double) sequence.stateBits()).isLessThan(count * each + 800);
  }

  @Test
  void refusesASequenceThatFalls() {
    long[] values = {3, 2};
    assertThatIllegalArgumentException()
        .isThrownBy(() -> EliasFano.of(2, 9, Arrays.stream(values).iterator()::nextLong));
  }
}
