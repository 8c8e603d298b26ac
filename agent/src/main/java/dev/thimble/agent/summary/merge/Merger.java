package dev.thimble.agent.summary.merge;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.statistic.Seam;
import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.summary.Anonymized;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.support.InputException;
import dev.thimble.agent.support.Printable;
import dev.thimble.core.random.BitSource;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Folds windows into one exact sample of all their events, as if those had been one stream in the
 * order given. The windows must be disjoint, and drawn with independent bits. The result can be
 * merged again, in any tree. It holds one sample, however many it is given. Not thread-safe.
 */
public final class Merger {
  /** As a size: as many items as is fair, up to 1,024 or the size of the largest input. */
  public static final int ANY_SIZE = 0;

  private static final int USUAL_SIZE = 1024;

  private final boolean sized;
  private final BitSource bits;
  private int size;
  private @Nullable Summary merged;
  // Of the windows that saw events.
  private long latestEnd = Event.NO_TIME;

  /** Keeps at most {@code size} items. {@code bits} must be unrelated to those of the windows. */
  public Merger(int size, BitSource bits) {
    sized = size != ANY_SIZE;
    this.size = sized ? size : USUAL_SIZE;
    this.bits = bits;
  }

  /** Adds a window. One that cannot join fairly is an InputException that starts with its place. */
  public void add(Summary window, String place) {
    size = sized ? size : Math.max(size, window.items().size());
    try {
      merged = merged == null ? window : join(merged, window);
      latestEnd = window.tally().seen() > 0 ? Math.max(latestEnd, window.label().end()) : latestEnd;
    } catch (IllegalArgumentException e) {
      throw new InputException(
          place + ": cannot be merged with the windows before it: " + e.getMessage(), e);
    }
  }

  /** The sample so far, with no id. At least one window must have been added. */
  public Summary result() {
    Summary all = Objects.requireNonNull(merged, "no window was added");
    long before = bits.bitsDrawn();
    SampleMerge cut = SampleMerge.cut(all.design(), all.items(), size, bits);
    Tally tally = all.tally().plus(Tally.Counter.RANDOM_BITS, bits.bitsDrawn() - before);
    return new Summary(all.label().withId(null), cut.design(), tally, all.stats(), cut.items());
  }

  private Summary join(Summary first, Summary second) {
    long before = bits.bitsDrawn();
    long seen = first.tally().seen();
    long more = second.tally().seen();
    if (seen + more < 0) {
      throw new IllegalArgumentException("together they pass 2^63 events");
    }
    String unit = first.label().unit();
    String other = second.label().unit();
    if (unit != null && other != null && !unit.equals(other)) {
      throw new IllegalArgumentException(
          Printable.of("its unit is \"" + other + "\", and theirs is \"" + unit + "\""));
    }
    Summary both = more == 0 ? first : second;
    if (seen > 0 && more > 0) {
      requireOneKey(first, second);
      SampleMerge sample = SampleMerge.of(first, second, size, bits);
      String measures = measuresOf(first, second);
      long end = second.label().end();
      Seam seam =
          new Seam(first.totals(), second.totals(), end == Event.NO_TIME || end >= latestEnd);
      Stats stats = first.stats().merge(second.stats(), seam);
      both =
          new Summary(
              both.label(),
              sample.design().withValueName(measures),
              both.tally(),
              stats,
              sample.items());
    }
    return both.withLabel(
            first.label().merge(second.label()).with(Label.Tag.ANONYMIZED, Anonymized.keyOf(both)))
        .withTally(
            first
                .tally()
                .merge(second.tally())
                .plus(Tally.Counter.RANDOM_BITS, bits.bitsDrawn() - before));
  }

  // Streams with different names may be merged, and the caller warns of that.
  private static String measuresOf(Summary first, Summary second) {
    String name = first.design().valueName();
    String other = second.design().valueName();
    if (!first.design().isNamed() || !second.design().isNamed() || name.equalsIgnoreCase(other)) {
      return first.design().isNamed() ? name : other;
    }
    if (Objects.equals(first.label().stream(), second.label().stream())) {
      throw new IllegalArgumentException(
          Printable.of(
              "it measures \""
                  + other
                  + "\", and they measure \""
                  + name
                  + "\"; --by column keeps them apart, and --same-column merges them"));
    }
    return Design.UNNAMED;
  }

  private static void requireOneKey(Summary first, Summary second) {
    if (!Objects.equals(Anonymized.keyOf(first), Anonymized.keyOf(second))) {
      throw new IllegalArgumentException(
          Printable.of(
              "its addresses are "
                  + Anonymized.describe(second)
                  + ", and theirs are "
                  + Anonymized.describe(first)
                  + "; --by device, --from and --to can keep them apart"));
    }
  }
}
