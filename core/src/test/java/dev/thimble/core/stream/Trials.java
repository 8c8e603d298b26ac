package dev.thimble.core.stream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.thimble.core.bits.Resumable;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.testing.BitStrings;
import dev.thimble.core.testing.ChiSquare;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.openjdk.jol.info.GraphLayout;

/** The measurements that right samplers must pass and broken ones must fail. */
final class Trials {
  private Trials() {}

  /** The sampled positions, by slot. */
  static List<Long> bySlot(Sampler sampler) {
    int[] chosen = new int[sampler.size()];
    return Arrays.stream(chosen, 0, sampler.select(chosen))
        .sorted()
        .mapToObj(sampler::position)
        .toList();
  }

  static List<Long> sorted(Sampler sampler) {
    List<Long> positions = new ArrayList<>(bySlot(sampler));
    positions.sort(null);
    return positions;
  }

  /** Starts a window and offers it this many events. */
  static Sampler window(Sampler sampler, long events) {
    sampler.reset();
    sampler.offerAll(events, Slots.NONE);
    return sampler;
  }

  static <T> Map<T, Long> tally(int trials, Supplier<T> experiment) {
    Map<T, Long> tally = new HashMap<>();
    for (int trial = 0; trial < trials; trial++) {
      tally.merge(experiment.get(), 1L, Long::sum);
    }
    return tally;
  }

  /** The p-value of whole samples over many windows: subsets, or tuples with replacement. */
  static double wholeSamples(Sampler sampler, int events, boolean withReplacement) {
    int population = (int) window(sampler, events).population();
    int outcomes =
        withReplacement
            ? (int) Math.pow(population, sampler.size())
            : (int) CombinatoricsUtils.binomialCoefficient(population, sampler.size());
    Map<List<Long>, Long> tally =
        tally(
            Math.max(10_000, 100 * outcomes),
            () -> {
              window(sampler, events);
              return withReplacement ? bySlot(sampler) : sorted(sampler);
            });
    return ChiSquare.pValueUniform(tally, outcomes);
  }

  /** Walks every bit string through an experiment that keeps one position; -1 is no answer. */
  static BitStrings<Long> everyString(int depth, Function<BitSource, Sampler> experiment) {
    return BitStrings.walk(
        depth, bits -> bySlot(experiment.apply(bits)).stream().findFirst().orElse(-1L));
  }

  /** Whether the strings that ended too soon could make up each position's exact share. */
  static boolean allowsExactShares(BitStrings<Long> strings, int depth, long... weights) {
    long total = Arrays.stream(weights).sum();
    long answered = (1L << depth) - strings.counts().getOrDefault(-1L, 0L);
    for (int position = 0; position < weights.length; position++) {
      long count = strings.counts().getOrDefault((long) position, 0L);
      long share = answered * weights[position];
      if (count * total > share || (count + strings.undecided()) * total < share) {
        return false;
      }
    }
    return true;
  }

  static ByteBuffer saved(Resumable state) {
    ByteBuffer bytes = ByteBuffer.allocate(state.savedBytes());
    state.save(bytes);
    return bytes.flip();
  }

  /** The heap that it holds, apart from its bit source, is what it declares and little more. */
  static void assertHonestFootprint(Resumable state, BitSource bits) {
    long withBits = GraphLayout.parseInstance(state, bits).totalSize();
    long heap = withBits - GraphLayout.parseInstance(bits).totalSize();
    long declared = state.stateBits() / Byte.SIZE;
    assertThat(heap).isBetween(declared, declared * 5 / 4 + 512);
  }
}
