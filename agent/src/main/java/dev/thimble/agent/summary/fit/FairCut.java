package dev.thimble.agent.summary.fit;

import dev.thimble.agent.item.Items;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.summary.merge.SampleMerge;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.Draws;
import dev.thimble.core.random.SeededBits;
import dev.thimble.core.stream.Guarantee;
import java.util.BitSet;

/** Cuts a sample to a size that was fixed before its items were looked at. */
final class FairCut {
  private FairCut() {}

  /** The result with {@code size} items. The bits that this takes are added to its count. */
  static Summary of(Summary window, int size, BitSource bits) {
    Items items = window.items();
    if (size == 0 || size >= items.size()) {
      return size == 0 ? none(window) : window;
    }
    if (window.design().kind().guarantee() == Guarantee.WEIGHTED_SUBSET) {
      SampleMerge smallestKeys = SampleMerge.cut(window.design(), items, size, bits);
      return window.withSample(smallestKeys.design(), smallestKeys.items());
    }
    // Floyd's method draws once for each item that is kept.
    long before = bits.bitsDrawn();
    BitSet chosen = new BitSet();
    for (int last = items.size() - size; last < items.size(); last++) {
      int drawn = (int) Draws.uniform(bits, last + 1L);
      chosen.set(chosen.get(drawn) ? last : drawn);
    }
    return window
        .withSample(window.design(), items.select(chosen.stream().toArray()))
        .withTally(window.tally().plus(Tally.Counter.RANDOM_BITS, bits.bitsDrawn() - before));
  }

  /** The result with no items. */
  static Summary none(Summary window) {
    Design design = window.design();
    if (design.kind().guarantee() == Guarantee.UNIFORM_SUBSET) {
      design = design.withPopulation(window.tally().seen());
    } else if (design.kind().guarantee() == Guarantee.WEIGHTED_SUBSET) {
      design = SampleMerge.cut(design, window.items(), 0, new SeededBits(0)).design();
    }
    return window.withSample(design, new Items(0));
  }
}
