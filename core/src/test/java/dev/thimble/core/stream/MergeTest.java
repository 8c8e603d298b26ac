package dev.thimble.core.stream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.testing.BitStrings;
import java.util.Arrays;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class MergeTest {
  private static final int DEPTH = 26;

  @Test
  void twoOfTwoStreamsOfThreeAreBothFromTheFirstOneTimeInFive() {
    assertThat(couldBe(0.2, bits -> Merge.ofSubsets(bits, 2, 2, 3, 2, 3).fromFirst().length == 2))
        .isTrue();
  }

  @Test
  void theSameCheckRejectsAFixedChanceForEachItem() {
    assertThat(couldBe(0.2, bits -> Draws.bernoulli(bits, 3, 6) && Draws.bernoulli(bits, 3, 6)))
        .isFalse();
  }

  @Test
  void drawsComeFromEachSideByItsWeight() {
    assertThat(
            couldBe(1 / 9.0, bits -> Merge.ofDraws(bits, 2, 2, 5, 2, 10).fromFirst().length == 2))
        .isTrue();
  }

  @Test
  void everyPairOfTwoWholeStreamsIsEquallyLikely() {
    BitStrings<String> walk =
        BitStrings.walk(
            DEPTH,
            bits -> {
              Merge merge = Merge.ofSubsets(bits, 2, 3, 3, 2, 2);
              return Arrays.toString(merge.fromFirst()) + Arrays.toString(merge.fromSecond());
            });
    assertThat(walk.counts()).hasSize(10);
    assertThat(walk.undecided()).isLessThan(1 << (DEPTH - 12));
    walk.counts()
        .values()
        .forEach(count -> assertThat(count * 10).isLessThanOrEqualTo(1L << DEPTH));
  }

  @Test
  void theSizeIsCappedByEachSideThatLeftEventsOut() {
    SeededBits bits = new SeededBits(1);
    assertThat(size(Merge.ofSubsets(bits, 100, 10, 1000, 50, 1000))).isEqualTo(10);
    assertThat(size(Merge.ofSubsets(bits, 100, 10, 10, 50, 1000))).isEqualTo(50);
    assertThat(size(Merge.ofSubsets(bits, 100, 10, 10, 50, 50))).isEqualTo(60);
    assertThat(size(Merge.ofSubsets(bits, 5, 0, 0, 50, 1L << 62))).isEqualTo(5);
    assertThat(size(Merge.ofDraws(bits, 100, 0, 0, 50, 7))).isEqualTo(50);
  }

  private static int size(Merge merge) {
    return merge.fromFirst().length + merge.fromSecond().length;
  }

  // The chance lies between the strings that say yes, and those with the few undecided ones.
  private static boolean couldBe(double chance, Function<BitSource, Boolean> experiment) {
    BitStrings<Boolean> walk = BitStrings.walk(DEPTH, experiment);
    assertThat(walk.undecided()).isLessThan(1 << (DEPTH - 12));
    long yes = walk.counts().get(true);
    return yes <= chance * (1L << DEPTH) && chance * (1L << DEPTH) <= yes + walk.undecided();
  }
}
