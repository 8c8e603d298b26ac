package dev.thimble.sim.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.agent.item.Field;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.merge.Merger;
import dev.thimble.agent.testing.Inputs;
import dev.thimble.agent.testing.Sampled;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.testing.ChiSquare;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Every trial samples each device anew, so that whole subsets of all events can be counted. */
class MergerTest {
  private final BitSource bits = new SeededBits(1, 1);
  private long seed;

  private Summary merge(int size, Summary... windows) {
    Merger merger = new Merger(size, bits);
    for (Summary window : windows) {
      merger.add(window, "here");
    }
    return merger.result();
  }

  private static List<Integer> values(Summary window) {
    return IntStream.range(0, window.items().size())
        .mapToObj(item -> (int) window.items().value(item))
        .toList();
  }

  private static Sampled by(String flags) {
    return Sampled.by(List.of(flags.split(" ")));
  }

  @Test
  void devicesOfVeryDifferentRatesGiveAUniformSubsetInAnyTree() {
    Sampled two = by("--size 2");
    Sampled three = by("--size 3 --sampler heap");
    Map<List<Integer>, Long> chain = new HashMap<>();
    Map<List<Integer>, Long> tree = new HashMap<>();
    for (int trial = 0; trial < 4000; trial++) {
      Summary slow = two.of("0\n", seed++);
      Summary fast = two.of(Inputs.numbers(1, 20), seed++);
      Summary middling = three.of(Inputs.numbers(21, 24), seed++);
      Summary merged = merge(Merger.ANY_SIZE, slow, fast, middling);
      chain.merge(values(merged), 1L, Long::sum);
      tree.merge(values(merge(2, slow, merge(5, fast, middling))), 1L, Long::sum);
      assertThat(merged.items().get(Field.INDEX, 1)).isEqualTo((long) merged.items().value(1));
    }
    assertThat(ChiSquare.pValueUniform(chain, 25 * 24 / 2)).isGreaterThan(ChiSquare.FALSE_ALARM);
    assertThat(ChiSquare.pValueUniform(tree, 25 * 24 / 2)).isGreaterThan(ChiSquare.FALSE_ALARM);
  }

  @Test
  void independentDrawsMergeByTotalWeight() {
    Sampled sampled = by("--size 2 --sampler chop-exact --column v --weight w");
    double[] weights = {1, 2, 7};
    long[] counts = new long[9];
    double[] expected = new double[9];
    for (int trial = 0; trial < 3000; trial++) {
      List<Integer> pair =
          values(merge(2, sampled.of("v,w\n0,1\n1,2\n", seed++), sampled.of("v,w\n2,7\n", seed++)));
      counts[3 * pair.get(0) + pair.get(1)]++;
    }
    for (int cell = 0; cell < 9; cell++) {
      expected[cell] = weights[cell / 3] * weights[cell % 3] * (cell / 3 == cell % 3 ? 1 : 2);
    }
    assertRisingPairs(counts, expected, new int[] {0, 1, 2, 4, 5, 8});
  }

  @Test
  void weightedSamplesMergeAsSuccessiveDrawsWithTheRightThreshold() {
    Sampled sampled = by("--size 2 --sampler weighted --column v --weight w");
    double[] weights = {1, 2, 3, 8};
    long[] counts = new long[16];
    double[] expected = new double[16];
    for (int trial = 0; trial < 3000; trial++) {
      Summary first = sampled.of("v,w\n0,1\n1,2\n2,3\n", seed++);
      Summary second = sampled.of("v,w\n3,8\n", seed++);
      Summary merged = merge(Merger.ANY_SIZE, first, second);
      counts[4 * values(merged).get(0) + values(merged).get(1)]++;
      double[] keys = {
        first.items().getReal(Field.LOG_KEY, 0), first.items().getReal(Field.LOG_KEY, 1),
        second.items().getReal(Field.LOG_KEY, 0), first.design().logThreshold()
      };
      Arrays.sort(keys);
      assertThat(merged.design().logThreshold()).isEqualTo(keys[2]);
      assertThat(merged.design().population()).isEqualTo(Design.MORE);
    }
    for (int cell = 0; cell < 16; cell++) {
      double one = weights[cell / 4];
      double other = weights[cell % 4];
      expected[cell] = one * other * (1 / (14 - one) + 1 / (14 - other));
    }
    assertRisingPairs(counts, expected, new int[] {1, 2, 3, 6, 7, 11});
  }

  @Test
  void sketchesAddUpToTheSketchOfTheWholeStream() {
    Sampled sampled = by("--size 5 --sampler distinct --hash-seed 9 --column v --change c");
    StringBuilder adds = new StringBuilder();
    StringBuilder removes = new StringBuilder();
    for (int id = 0; id < 300; id++) {
      adds.append(id).append(",2\n");
      removes.append(id).append(id % 10 == 0 ? ",1\n" : ",-2\n");
    }
    Summary merged =
        merge(Merger.ANY_SIZE, sampled.of("v,c\n" + adds, 1), sampled.of("v,c\n" + removes, 2));
    assertThat(values(merged))
        .hasSize(5)
        .allMatch(id -> id % 10 == 0)
        .isEqualTo(values(sampled.of("v,c\n" + adds + removes, 3)));
    assertThat(merged.items().get(Field.COUNT, 0)).isEqualTo(3);
  }

  private static void assertRisingPairs(long[] counts, double[] expected, int[] cells) {
    long[] seen = IntStream.of(cells).mapToLong(cell -> counts[cell]).toArray();
    assertThat(Arrays.stream(seen).sum()).isEqualTo(3000);
    assertThat(
            ChiSquare.pValue(
                seen, IntStream.of(cells).mapToDouble(cell -> expected[cell]).toArray()))
        .isGreaterThan(ChiSquare.FALSE_ALARM);
  }
}
