package dev.thimble.agent.summary.fit;

import dev.thimble.agent.query.Questions;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.statistic.Totals;
import dev.thimble.agent.summary.Summary;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** Shares some bytes among a result's statistics, each of which knows its own smaller forms. */
final class StatsFitter {
  private final Summary window;
  private final ToIntFunction<Summary> size;

  // For each statistic its forms, the largest first, and the one that is in use.
  private final List<List<@Nullable Counted>> forms = new ArrayList<>();
  private final int[] chosen;

  StatsFitter(Summary window, Questions asked, ToIntFunction<Summary> size) {
    this.window = window;
    this.size = size;
    for (Counted part : window.stats().parts()) {
      forms.add(formsOf(part, asked, window.totals()));
    }
    chosen = new int[forms.size()];
  }

  /** The forms of a statistic, down to its least, which is null if it can be given up. */
  @SuppressWarnings("ReferenceEquality")
  static List<@Nullable Counted> formsOf(Counted whole, Questions asked, Totals totals) {
    List<@Nullable Counted> forms = new ArrayList<>();
    forms.add(whole);
    for (Counted part = whole; part != null; ) {
      Counted smaller = part.shrink(asked, totals);
      if (smaller == part) {
        break;
      }
      forms.add(smaller);
      part = smaller;
    }
    return forms;
  }

  /** The result within these bytes, or with every statistic at its least if that is not enough. */
  Summary fit(int bytes) {
    int bare = size.applyAsInt(window.withStats(Stats.NONE));
    long[] costs = new long[chosen.length];
    for (int part = 0; part < costs.length; part++) {
      // The others must not make way for a form that would not fit even alone.
      while (canShrink(part) && bare + costOf(part) > bytes) {
        chosen[part]++;
      }
      costs[part] = costOf(part);
    }
    while (size.applyAsInt(current()) > bytes) {
      int dearest = -1;
      for (int part = 0; part < costs.length; part++) {
        if (canShrink(part)
            && (dearest < 0 || costs[part] * worthOf(dearest) > costs[dearest] * worthOf(part))) {
          dearest = part;
        }
      }
      if (dearest < 0) {
        return current();
      }
      chosen[dearest]++;
      costs[dearest] = costOf(dearest);
    }
    // The last step may have freed more than was needed.
    for (int part = 0; part < chosen.length; part++) {
      int fitting = chosen[part];
      for (chosen[part] = 0; chosen[part] < fitting && size.applyAsInt(current()) > bytes; ) {
        chosen[part]++;
      }
    }
    return current();
  }

  private boolean canShrink(int part) {
    return chosen[part] + 1 < forms.get(part).size();
  }

  private int worthOf(int part) {
    return Objects.requireNonNull(forms.get(part).get(chosen[part])).worth();
  }

  private int costOf(int part) {
    Summary bare = FairCut.none(window).withStats(Stats.NONE);
    return size.applyAsInt(bare.withStats(Stats.NONE.with(forms.get(part).get(chosen[part]))))
        - size.applyAsInt(bare);
  }

  private Summary current() {
    Stats stats = Stats.NONE;
    for (int part = 0; part < chosen.length; part++) {
      stats = stats.with(forms.get(part).get(chosen[part]));
    }
    return window.withStats(stats);
  }
}
