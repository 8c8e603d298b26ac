package dev.thimble.agent.summary;

import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.item.Subject;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.alarm.AlarmEvent;
import dev.thimble.core.stream.Guarantee;
import org.jspecify.annotations.Nullable;

/** Checks that a summary read from outside is one that a sampler could have made. */
public final class SummaryValidator {
  private SummaryValidator() {}

  /** Returns the summary, or throws IllegalArgumentException with what is wrong. */
  public static Summary require(Summary summary) {
    Tally tally = summary.tally();
    Design design = summary.design();
    Guarantee guarantee = design.kind().guarantee();
    int size = summary.items().size();
    for (long count : tally.counts().values()) {
      check((count | design.population()) >= 0, "a count is negative");
    }
    check(isFinite(tally.min()) && isFinite(tally.max()), "its min or max is not finite");
    check(
        design.kind().hasSlots() == (design.subject().keyWords() == 0),
        "its items do not fit its sampler");
    check(design.logThreshold() > Double.NEGATIVE_INFINITY, "its threshold is not a number");
    boolean repeats = guarantee == Guarantee.INDEPENDENT_DRAWS;
    long drawnFrom = Math.min(tally.seen(), design.population());
    check(
        repeats ? size == 0 || drawnFrom > 0 : size <= drawnFrom,
        "it holds more items than it saw");
    if (guarantee == Guarantee.UNIFORM_SUBSET || guarantee == Guarantee.RECENT_SUBSET) {
      boolean fitted = summary.label().isFitted();
      boolean partly =
          (fitted || guarantee == Guarantee.RECENT_SUBSET) && design.population() < tally.seen();
      check(partly || design.population() == tally.seen(), "its population is not what it saw");
      check(size > 0 || tally.seen() == 0 || fitted, "it saw events and holds none");
    }
    for (int item = 0; item < size; item++) {
      requireItem(summary, item);
    }
    return requireStats(summary);
  }

  /** The same for its statistics alone. */
  public static Summary requireStats(Summary summary) {
    for (Counted part : summary.stats().parts()) {
      check(
          summary.tally().seen() > 0 || part instanceof AlarmEvent,
          "it has statistics of no events");
      part.validate(summary.totals());
    }
    return summary;
  }

  private static void requireItem(Summary summary, int item) {
    Items items = summary.items();
    Design design = summary.design();
    if (!design.kind().hasSlots()) {
      boolean ids = design.subject() == Subject.IDS;
      check(items.has(Field.COUNT) && items.has(Field.ID) == ids, "an item lacks its count or id");
      return;
    }
    check(items.has(Field.INDEX) && items.has(Field.VALUE), "an item lacks its index or value");
    check(!items.has(Field.ID) && !items.has(Field.COUNT), "an event has a count");
    long index = items.get(Field.INDEX, item);
    check(
        index >= Items.NO_INDEX && index < summary.tally().seen(),
        "an index is negative, or past the events seen");
    check(Double.isFinite(items.value(item)), "a value is not finite");
    double weight = items.getReal(Field.WEIGHT, item);
    check(weight > 0 && Double.isFinite(weight), "a weight is not positive");
    boolean keyed = design.kind().guarantee() == Guarantee.WEIGHTED_SUBSET;
    check(items.has(Field.LOG_KEY) == keyed, "its keys do not fit its sampler");
    double key = items.getReal(Field.LOG_KEY, item);
    check(
        Double.isFinite(key) && (!keyed || key <= design.logThreshold()), "a key is out of range");
  }

  private static boolean isFinite(@Nullable Number number) {
    return number == null || Double.isFinite(number.doubleValue());
  }

  private static void check(boolean sound, String fault) {
    if (!sound) {
      throw new IllegalArgumentException(fault);
    }
  }
}
