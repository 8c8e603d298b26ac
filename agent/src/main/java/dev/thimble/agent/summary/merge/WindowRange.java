package dev.thimble.agent.summary.merge;

import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.WindowIds;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.summary.report.SeriesName;
import dev.thimble.agent.support.InputException;
import dev.thimble.core.random.BitSource;
import dev.thimble.core.random.SeededBits;
import org.jspecify.annotations.Nullable;

/**
 * Merges waiting results of one series on the board, so that they can be sent as one. Its id is a
 * range, which does not grow with their number, and still lets a later merge count nothing twice.
 * No result of the series between the two may be sent by itself.
 */
public final class WindowRange {
  private WindowRange() {}

  /** Whether the second comes later in the same run and series, and their samples merge. */
  public static boolean canJoin(Report first, Report second) {
    if (idOf(first, second) == null || !SeriesName.of(first).equals(SeriesName.of(second))) {
      return false;
    }
    try {
      // Whether a merge is refused depends on no random bit, and the result is thrown away.
      join(first, second, new SeededBits(0));
      return true;
    } catch (InputException e) {
      return false;
    }
  }

  /** The merge of two results that {@link #canJoin}. */
  public static Report join(Report first, Report second, BitSource bits) {
    Merger merger = new Merger(Merger.ANY_SIZE, bits);
    merger.add(first.summary(), "a waiting window");
    merger.add(second.summary(), "a waiting window");
    Summary both = merger.result();
    Label label = both.label().withSeedTag(first.summary().label().seedTag());
    return new Report(both.withLabel(label.withId(idOf(first, second))), second.questions());
  }

  private static @Nullable String idOf(Report first, Report second) {
    String from = first.summary().label().id();
    String to = second.summary().label().id();
    return from == null || to == null ? null : WindowIds.range(from, to);
  }
}
