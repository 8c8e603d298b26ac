package dev.thimble.agent.statistic.fractions;

import dev.thimble.agent.query.Questions;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.Seam;
import dev.thimble.agent.statistic.Statistic;
import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.statistic.Totals;
import dev.thimble.core.codec.ByteReader;
import dev.thimble.core.codec.ByteWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How many events matched each fraction that was declared.
 *
 * @param counts by {@link Query#key}
 */
public record Matches(Map<String, Long> counts) implements Counted {
  /** These counts, or null if there are none. */
  public static @Nullable Matches of(Map<String, Long> counts) {
    return counts.isEmpty() ? null : new Matches(counts);
  }

  /** The counts among these stats, which may be none. */
  public static Map<String, Long> in(Stats stats) {
    Matches matches = stats.get(Matches.class);
    return matches == null ? Map.of() : matches.counts;
  }

  @Override
  public Statistic statistic() {
    return FractionsStatistic.INSTANCE;
  }

  @Override
  public @Nullable Counted merge(Counted later, Seam seam) {
    Map<String, Long> common = new LinkedHashMap<>();
    for (Map.Entry<String, Long> mine : counts.entrySet()) {
      Long theirs = ((Matches) later).counts.get(mine.getKey());
      if (theirs != null) {
        common.put(mine.getKey(), mine.getValue() + theirs);
      }
    }
    return of(common);
  }

  @Override
  public Counted shrink(Questions asked, Totals totals) {
    return this;
  }

  @Override
  public void write(ByteWriter out, Totals totals) {
    for (Map.Entry<String, Long> match : counts.entrySet()) {
      out.text(match.getKey()).count(match.getValue());
    }
  }

  @Override
  public void validate(Totals totals) {
    for (long count : counts.values()) {
      ByteReader.require(
          count >= 0 && count <= totals.seen(), "more events match a fraction than it saw");
    }
  }
}
