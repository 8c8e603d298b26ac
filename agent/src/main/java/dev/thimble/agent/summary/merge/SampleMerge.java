package dev.thimble.agent.summary.merge;

import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.DistinctItems;
import dev.thimble.agent.summary.Summary;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.stream.DistinctSampler;
import dev.thimble.core.stream.Guarantee;
import dev.thimble.core.stream.Merge;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The items and the design of two samples as one, by the rule that fits their sampler.
 *
 * @param design how the merged sample counts as drawn
 * @param items the first's items, then the second's with their indexes moved past the first's
 *     events
 */
public record SampleMerge(Design design, Items items) {
  /** Merges two samples that each saw events. */
  static SampleMerge of(Summary first, Summary second, int size, BitSource bits) {
    Guarantee guarantee = requireAlike(first, second);
    if (guarantee == Guarantee.DISTINCT_VALUES) {
      return ofSketches(first, second);
    }
    Design design = first.items().size() > 0 ? first.design() : second.design();
    // A window that was fitted to no items would cap the merged sample at none. It is left out of
    // the
    // population instead, and widens the bounds by its share of the events.
    boolean leavesOut =
        first.design().kind().guarantee() == Guarantee.UNIFORM_SUBSET
            && second.design().kind().guarantee() == Guarantee.UNIFORM_SUBSET
            && first.items().size() + second.items().size() > 0;
    Design one =
        leavesOut && first.items().size() == 0 ? first.design().withPopulation(0) : first.design();
    Design two =
        leavesOut && second.items().size() == 0
            ? second.design().withPopulation(0)
            : second.design();
    return pick(design, first.items(), one, second.items(), two, size, bits)
        .shifted(first.tally().seen());
  }

  /** A fair part of one sample. */
  public static SampleMerge cut(Design design, Items items, int size, BitSource bits) {
    if (items.size() <= size) {
      return new SampleMerge(design, items);
    }
    Design nothing = new Design(design.kind(), design.subject(), design.valueName(), 0);
    return pick(design, items, design, new Items(0), nothing, size, bits).shifted(0);
  }

  private record Choice(
      Design design, Items first, int[] fromFirst, Items second, int[] fromSecond) {
    SampleMerge shifted(long offset) {
      Items items = new Items(fromFirst.length + fromSecond.length);
      items.copyFrom(first, fromFirst, 0);
      items.copyFrom(second, fromSecond, fromFirst.length);
      for (int item = fromFirst.length; item < items.size(); item++) {
        long index = items.get(Field.INDEX, item);
        items.set(Field.INDEX, item, index == Items.NO_INDEX ? index : index + offset);
      }
      return new SampleMerge(design, items);
    }
  }

  private static Choice pick(
      Design like, Items first, Design one, Items second, Design two, int size, BitSource bits) {
    Guarantee guarantee = like.kind().guarantee();
    if (guarantee == Guarantee.WEIGHTED_SUBSET) {
      return byKeys(like, first, one, second, two, size);
    }
    long population = one.population() + two.population();
    if (population < 0) {
      throw new IllegalArgumentException("together their weights pass 2^63");
    }
    Merge merge =
        guarantee == Guarantee.INDEPENDENT_DRAWS
            ? Merge.ofDraws(
                bits, size, first.size(), one.population(), second.size(), two.population())
            : Merge.ofSubsets(
                bits, size, first.size(), one.population(), second.size(), two.population());
    Design design =
        new Design(
            like.kind(),
            like.subject(),
            like.valueName(),
            population,
            like.logThreshold(),
            like.sketch());
    return new Choice(design, first, merge.fromFirst(), second, merge.fromSecond());
  }

  // The smallest keys of the union are among those kept, as far as the smaller cut sample reaches.
  private static Choice byKeys(
      Design like, Items first, Design one, Items second, Design two, int size) {
    int count = Math.min(size, first.size() + second.size());
    count = one.population() == Design.MORE ? Math.min(count, first.size()) : count;
    count = two.population() == Design.MORE ? Math.min(count, second.size()) : count;
    long[] keys = new long[first.size() + second.size()];
    for (int i = 0; i < keys.length; i++) {
      long word =
          i < first.size()
              ? first.get(Field.LOG_KEY, i)
              : second.get(Field.LOG_KEY, i - first.size());
      keys[i] = Items.flipNegative(word);
    }
    int[] order = Items.orderOf(keys);
    double threshold = Math.min(one.logThreshold(), two.logThreshold());
    if (count < keys.length) {
      long key = keys[order[count]];
      threshold = Math.min(threshold, Double.longBitsToDouble(Items.flipNegative(key)));
    }
    int[] kept = Arrays.stream(order, 0, count).sorted().toArray();
    long population = threshold == Double.POSITIVE_INFINITY ? count : Design.MORE;
    return new Choice(
        new Design(like.kind(), like.subject(), like.valueName(), population, threshold, null),
        first,
        IntStream.of(kept).filter(i -> i < first.size()).toArray(),
        second,
        IntStream.of(kept).filter(i -> i >= first.size()).map(i -> i - first.size()).toArray());
  }

  private static SampleMerge ofSketches(Summary first, Summary second) {
    byte[] one = first.design().sketch();
    byte[] two = second.design().sketch();
    if (one == null || two == null) {
      throw new IllegalArgumentException(
          "distinct samples merge only through sketches with shared hashes; take all with one --hash-seed, as snapshots or published windows");
    }
    try {
      DistinctSampler sum = DistinctItems.load(one);
      DistinctSampler other = DistinctItems.load(two);
      Design like = first.items().size() > 0 ? first.design() : second.design();
      if (!sum.sharesHashesWith(other)) {
        throw new IllegalArgumentException(
            "distinct sketches add only if --hash-seed, --size, --epsilon and --max-events are the same");
      }
      if (sum.keyWords() != like.subject().keyWords()) {
        throw new IllegalArgumentException(
            "it is unknown whether its keys are addresses or flows, since it shows none");
      }
      sum.add(other);
      Items items = DistinctItems.select(sum, like.subject());
      return new SampleMerge(
          DistinctItems.design(sum, like.subject(), like.valueName(), items, true), items);
    } catch (IllegalStateException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  private static Guarantee requireAlike(Summary first, Summary second) {
    Guarantee guarantee = guaranteeOf(first);
    if (guarantee != guaranteeOf(second)) {
      throw new IllegalArgumentException(
          "a sample by "
              + second.design().kind().label()
              + " is drawn by other rules than one by "
              + first.design().kind().label());
    }
    if (first.items().size() == 0 || second.items().size() == 0) {
      return guarantee;
    }
    if (first.design().subject() != second.design().subject()) {
      throw new IllegalArgumentException(
          "it holds "
              + second.design().subject().label()
              + ", and they hold "
              + first.design().subject().label());
    }
    if (first.items().has(Field.WEIGHT) != second.items().has(Field.WEIGHT)) {
      throw new IllegalArgumentException("only one side was sampled by weight");
    }
    return guarantee;
  }

  // A sliding sample that has forgotten nothing yet is an ordinary one.
  private static Guarantee guaranteeOf(Summary window) {
    Guarantee guarantee = window.design().kind().guarantee();
    if (guarantee == Guarantee.RECENT_SUBSET
        && window.design().population() < window.tally().seen()) {
      throw new IllegalArgumentException(
          "a sliding sample has forgotten its older events, so no merge is fair to them");
    }
    return guarantee == Guarantee.RECENT_SUBSET ? Guarantee.UNIFORM_SUBSET : guarantee;
  }
}
