package dev.thimble.core.bits;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PackedArrayTest {
  private final Random random = new Random(1);

  @Test
  void everyWidthKeepsItsNeighboursApart() {
    for (int width = 0; width <= 64; width++) {
      PackedArray packed = new PackedArray(67, width);
      long[] expected = new long[67];
      for (int step = 0; step < 500; step++) {
        int index = random.nextInt(67);
        long value = random.nextLong();
        packed.set(index, value);
        expected[index] = width == 64 ? value : value & ((1L << width) - 1);
      }
      assertThat(IntStream.range(0, 67).mapToLong(packed::get).toArray()).isEqualTo(expected);
    }
  }

  @Test
  void selectFindsEverySetBit() {
    for (int trial = 0; trial < 2000; trial++) {
      long word = trial == 0 ? -1 : random.nextLong() & (random.nextLong() | -(trial & 1));
      int rank = 0;
      for (long rest = word; rest != 0; rest &= rest - 1) {
        assertThat(Words.select(word, rank++)).isEqualTo(Long.numberOfTrailingZeros(rest));
      }
    }
  }
}
