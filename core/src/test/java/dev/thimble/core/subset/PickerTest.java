package dev.thimble.core.subset;

import static dev.thimble.core.testing.ChiSquare.FALSE_ALARM;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.params.provider.EnumSource.Mode.EXCLUDE;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.testing.Allocations;
import dev.thimble.core.testing.BitStrings;
import dev.thimble.core.testing.ChiSquare;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.openjdk.jol.info.GraphLayout;

class PickerTest {
  @ParameterizedTest
  @EnumSource(mode = EXCLUDE, names = "OFFLINE")
  void noSubsetGetsMoreThanItsShareOfAllBitStrings(PickMethod method) {
    int depth = 18;
    for (int[] shape : new int[][] {{1, 1}, {3, 1}, {4, 2}, {5, 2}, {5, 3}, {5, 5}, {8, 2}}) {
      Picker picker = method.picker(shape[0], shape[1]);
      BitStrings<Long> walk = BitStrings.walk(depth, bits -> mask(picker, bits, shape[1]));
      long subsets = CombinatoricsUtils.binomialCoefficient(shape[0], shape[1]);
      assertThat(walk.counts()).hasSize((int) subsets);
      assertThat(walk.counts().values()).allMatch(count -> count * subsets <= 1L << depth);
      assertThat(walk.undecided()).isLessThan((1L << depth) / 8);
      if (method != PickMethod.SEQUENTIAL && method != PickMethod.SKIP) {
        assertThat(Set.copyOf(walk.counts().values())).hasSize(1);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(mode = EXCLUDE, names = "OFFLINE")
  void wholeSubsetsAreUniform(PickMethod method) {
    for (int[] shape : new int[][] {{6, 2}, {7, 5}, {10, 5}, {40, 2}, {26, 3}}) {
      Picker picker = method.picker(shape[0], shape[1]);
      BitSource bits = new SeededBits(shape[0]);
      Map<Long, Long> tally = new HashMap<>();
      for (int i = 0; i < 100_000; i++) {
        tally.merge(mask(picker, bits, shape[1]), 1L, Long::sum);
      }
      int subsets = (int) CombinatoricsUtils.binomialCoefficient(shape[0], shape[1]);
      assertThat(ChiSquare.pValueUniform(tally, subsets)).isGreaterThan(FALSE_ALARM);
    }
  }

  @ParameterizedTest
  @EnumSource(mode = EXCLUDE, names = "SEQUENTIAL")
  void highAndLowBitsAreFairFarPastWhatADoubleHolds(PickMethod method) {
    int size = method == PickMethod.OFFLINE ? 1 : 50;
    for (long from : new long[] {3L << 31, 3L << 60, PickMethod.MAX_FROM}) {
      Picker picker = method.picker(from, size);
      BitSource bits = new SeededBits(from);
      long[] picked = new long[size];
      long[] counts = new long[256];
      for (int round = 0; round < 50_000 / size; round++) {
        for (int i = picker.pick(bits, picked) - 1; i >= 0; i--) {
          counts[(int) (picked[i] / (from / 16) * 16 + picked[i] % 16)]++;
        }
      }
      assertThat(ChiSquare.pValueUniform(counts)).isGreaterThan(FALSE_ALARM);
    }
  }

  @ParameterizedTest
  @EnumSource(mode = EXCLUDE, names = "OFFLINE")
  void denseAndSparsePicksAreSortedAndDistinct(PickMethod method) {
    for (int size : new int[] {1, 1000, 49_999, 50_000, 50_001, 99_999, 100_000}) {
      long[] picked = new long[size];
      assertThat(method.picker(100_000, size).pick(new SeededBits(size), picked)).isEqualTo(size);
      assertThat(Arrays.equals(picked, Arrays.stream(picked).sorted().distinct().toArray()))
          .isTrue();
      assertThat(picked[0]).isNotNegative();
      assertThat(picked[size - 1]).isLessThan(100_000);
    }
  }

  @ParameterizedTest
  @EnumSource
  void holdsLinearMemoryAndAllocatesNothing(PickMethod method) {
    int size = method == PickMethod.OFFLINE ? 1 : 1000;
    Picker picker = method.picker(method == PickMethod.SEQUENTIAL ? 9999 : 1L << 62, size);
    BitSource bits = new SeededBits(2);
    long[] picked = new long[size];
    assertThat(Allocations.inSteadyState(() -> picker.pick(bits, picked))).isZero();
    assertThat(picker.stateBits()).isLessThan(512L * size);
    assertThat(GraphLayout.parseInstance(picker).totalSize() - picker.stateBits() / 8)
        .isBetween(0L, 256L);
  }

  @ParameterizedTest
  @CsvSource({"1,1,2", "1,3,7", "2,3,6", "3,3,11", "4,2,9", "3,4,12", "5,0,5"})
  void theChanceThatAllMissIsHypergeometric(int chosen, int marked, int total) {
    BitStrings<Boolean> walk =
        BitStrings.walk(24, bits -> SkipPicker.allMiss(bits, chosen, marked, total));
    long all = CombinatoricsUtils.binomialCoefficient(total, chosen);
    long missing = CombinatoricsUtils.binomialCoefficient(total - marked, chosen);
    long strings = walk.counts().getOrDefault(true, 0L);
    assertThat(missing << 24).isBetween(strings * all, (strings + walk.undecided()) * all);
    assertThat(walk.undecided()).isLessThan(1 << 14);
  }

  @ParameterizedTest
  @CsvSource({"1,0.5,1", "5,0.5,4", "7,0.01,10", "8,0.25,5", "100,0.001,17"})
  void offlineDealsEveryStringOfAFixedLength(int from, double epsilon, int length) {
    Picker picker = PickMethod.OFFLINE.picker(from, 1, epsilon);
    long[] picked = new long[1];
    BitStrings<Long> walk =
        BitStrings.walk(length, bits -> picker.pick(bits, picked) == 0 ? -1 : picked[0]);
    assertThat(walk.undecided()).isZero();
    for (long position = 0; position < from; position++) {
      assertThat(walk.counts()).containsEntry(position, (1L << length) / from);
    }
    assertThat((double) walk.counts().getOrDefault(-1L, 0L)).isLessThan(epsilon * (1 << length));
  }

  @Test
  void offlineReadsStringsLongerThanAWord() {
    BitSource bits = new SeededBits(3);
    PickMethod.OFFLINE.picker(1L << 62, 1, 0x1p-40).pick(bits, new long[1]);
    assertThat(bits.bitsDrawn()).isEqualTo(102);
  }

  @ParameterizedTest
  @CsvSource({
    "SORT,0,1,0.1,1 to 2^62",
    "SORT,4611686018427387905,1,0.1,1 to 2^62",
    "SWAP,5,0,0.1,size must be",
    "SKIP,5,6,0.1,cannot pick 6 of 5",
    "OFFLINE,5,2,0.1,one position",
    "OFFLINE,5,1,NaN,epsilon",
    "SEQUENTIAL,1000000000000,1,0.1,use skip"
  })
  void refusesWhatItCannotDo(PickMethod method, long from, int size, double epsilon, String why) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> method.picker(from, size, epsilon))
        .withMessageContaining(why);
  }

  private static long mask(Picker picker, BitSource bits, int size) {
    long[] picked = new long[size];
    picker.pick(bits, picked);
    long mask = 0;
    for (long position : picked) {
      mask |= 1L << position;
    }
    return mask;
  }
}
