package dev.thimble.agent.statistic;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * All that was counted over every event of a window. A statistic is missing if it was not asked
 * for, if the window has no numbers, or if it comes from a release that did not count it.
 * Immutable.
 */
public final class Stats {
  /** Nothing was counted. */
  public static final Stats NONE = new Stats(new TreeMap<>());

  private final Map<Integer, Counted> bySection;

  private Stats(Map<Integer, Counted> bySection) {
    this.bySection = bySection;
  }

  /** The counts of this class, or null. */
  public <T extends Counted> @Nullable T get(Class<T> type) {
    for (Counted part : bySection.values()) {
      if (type.isInstance(part)) {
        return type.cast(part);
      }
    }
    return null;
  }

  /** The counts of a statistic, or null. */
  public @Nullable Counted of(Statistic statistic) {
    return bySection.get(statistic.section());
  }

  /** The counts of each statistic, in the order of their sections. */
  public List<Counted> parts() {
    return new ArrayList<>(bySection.values());
  }

  /** With these counts in place of any of the same statistic. Null changes nothing. */
  public Stats with(@Nullable Counted part) {
    if (part == null) {
      return this;
    }
    Map<Integer, Counted> changed = new TreeMap<>(bySection);
    changed.put(part.statistic().section(), part);
    return new Stats(changed);
  }

  /** Without the counts of a statistic. */
  public Stats without(Statistic statistic) {
    Map<Integer, Counted> changed = new TreeMap<>(bySection);
    changed.remove(statistic.section());
    return new Stats(changed);
  }

  /** The stats of both windows: those that each has, or can stand in for. */
  public Stats merge(Stats later, Seam seam) {
    Map<Integer, Counted> either = new TreeMap<>(bySection);
    either.putAll(later.bySection);
    Stats merged = NONE;
    for (Counted part : either.values()) {
      Counted mine = orStandIn(part.statistic(), seam.first());
      Counted theirs = later.orStandIn(part.statistic(), seam.later());
      merged = merged.with(mine == null || theirs == null ? null : mine.merge(theirs, seam));
    }
    return merged;
  }

  private @Nullable Counted orStandIn(Statistic statistic, Totals totals) {
    Counted part = bySection.get(statistic.section());
    return part == null && totals.fitted() ? statistic.standIn(totals) : part;
  }
}
