package dev.thimble.agent.summary;

import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.query.Query;
import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.statistic.Totals;
import dev.thimble.agent.statistic.census.CensusStatistic;
import dev.thimble.agent.statistic.census.ValueCounts;
import dev.thimble.agent.statistic.extremes.Extremes;
import dev.thimble.agent.statistic.fractions.Matches;
import dev.thimble.agent.support.Formatting;
import dev.thimble.core.stream.Guarantee;
import dev.thimble.core.stream.SamplerKind;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A closed window, or a merge of several. It holds no unused randomness, and is safe to share.
 *
 * @param label which window it is
 * @param design how the sample was drawn
 * @param tally its counts
 * @param stats what is known exactly about its values
 * @param items the sample, in stream order
 */
public record Summary(Label label, Design design, Tally tally, Stats stats, Items items) {
  /** The summary under another label. */
  public Summary withLabel(Label other) {
    return new Summary(other, design, tally, stats, items);
  }

  /** The summary with another design. */
  public Summary withDesign(Design other) {
    return new Summary(label, other, tally, stats, items);
  }

  /** The summary with another tally. */
  public Summary withTally(Tally other) {
    return new Summary(label, design, other, stats, items);
  }

  /** The summary with another sample. */
  public Summary withSample(Design drawn, Items others) {
    return new Summary(label, drawn, tally, stats, others);
  }

  /** The summary with other stats. */
  public Summary withStats(Stats other) {
    return new Summary(label, design, tally, other, items);
  }

  /** The summary with more records skipped and events dropped. */
  public Summary plusLosses(long skipped, long dropped) {
    return withTally(tally.plusLosses(skipped, dropped));
  }

  /** What it knows of its events even in its least form. */
  public Totals totals() {
    return tally.totals(label.isFitted());
  }

  /** The census, or null if there is none or the sample describes something else. */
  public @Nullable ValueCounts census() {
    return describesAllEvents() ? stats.get(ValueCounts.class) : null;
  }

  /** The fewest events that can match, and the most, by what was counted over all of them. */
  public long[] certainMatches(Query query) {
    Long counted = describesAllEvents() ? Matches.in(stats).get(query.key()) : null;
    ValueCounts census = census();
    if (counted != null) {
      return new long[] {counted, counted};
    }
    if (census == null && label.isFitted() && describesAllEvents()) {
      census = (ValueCounts) CensusStatistic.INSTANCE.standIn(totals());
    }
    return census == null ? new long[] {0, tally.seen()} : census.matches(query);
  }

  /** The count of every value, by its text; empty unless the census knows them all. */
  public Map<String, Double> countedValues() {
    ValueCounts census = census();
    Map<String, Double> counts = new HashMap<>();
    for (int bin = 0; census != null && bin < census.bins(); bin++) {
      if (census.least(bin) != census.greatest(bin)) {
        return new HashMap<>();
      }
      counts.put(Formatting.number(census.least(bin)), (double) census.count(bin));
    }
    return counts;
  }

  /** The events of windows that were fitted to no items, for which the sample does not stand. */
  public long unsampled() {
    if (items.size() == 0) {
      return tally.seen();
    }
    return design.kind().guarantee() == Guarantee.UNIFORM_SUBSET
        ? tally.seen() - design.population()
        : 0;
  }

  /** Whether events were sampled by weight. */
  public boolean isWeighted() {
    Extremes extremes = stats.get(Extremes.class);
    return items.has(Field.WEIGHT)
        || (extremes != null && extremes.lowest().has(Field.WEIGHT))
        || (design.kind().hasSlots() && items.size() == 0 && design.population() != tally.seen());
  }

  /** Whether the sample describes what the census does: not so by weight, sliding or distinct. */
  public boolean describesAllEvents() {
    return design.kind().hasSlots() && design.kind() != SamplerKind.SLIDING && !isWeighted();
  }
}
