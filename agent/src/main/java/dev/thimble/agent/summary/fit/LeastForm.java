package dev.thimble.agent.summary.fit;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.query.Query;
import dev.thimble.agent.query.Questions;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.statistic.fractions.Matches;
import dev.thimble.agent.statistic.sums.Sums;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.summary.WindowIds;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.Formatting;
import dev.thimble.core.stream.Guarantee;
import dev.thimble.core.stream.SamplerKind;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What is left of a result that has given up all it can: its label, counts, range and sums. */
public final class LeastForm {
  private static final long SECOND = 1_000_000_000;
  // As long as a number gets, in bytes and in digits.
  private static final double LONGEST = -1.2345678901234567e-100;
  private static final long LONGEST_COUNT = (1L << 35) - 1;
  private static final long LONGEST_LOSS = (1L << 21) - 1;
  private static final String LONGEST_RUN = "ffffffffffffffff";

  private LeastForm() {}

  /** The result without items, sizes or a sketch, and with each statistic at its least. */
  static Summary of(Summary window, Questions asked) {
    Summary bare = FairCut.none(fitted(window));
    Stats stats = Stats.NONE;
    for (Counted part : window.stats().parts()) {
      List<@Nullable Counted> forms = StatsFitter.formsOf(part, asked, bare.totals());
      stats = stats.with(forms.get(forms.size() - 1));
    }
    return bare.withStats(stats);
  }

  /** The result, marked as fitted and without what only tells of memory. */
  static Summary fitted(Summary window) {
    return window
        .withLabel(window.label().with(Label.Flag.FITTED, true))
        .withTally(window.tally().withoutSizes())
        .withDesign(window.design().withPopulation(window.design().population()));
  }

  /** Ever shorter last resorts, for a size that leaves no room for the whole label. */
  static List<Summary> abridged(Summary least) {
    List<Summary> steps = new ArrayList<>();
    Summary shorter =
        least
            .withTally(least.tally().without(Tally.Counter.RANDOM_BITS))
            .withDesign(least.design().withValueName(Design.UNNAMED));
    steps.add(shorter);
    Label label = shorter.label();
    if (label.start() != Event.NO_TIME && label.end() != Event.NO_TIME) {
      label =
          label.withSpan(
              label.start() / SECOND * SECOND, label.end() / SECOND * SECOND, label.zoned());
    }
    steps.add(shorter.withLabel(label));
    label = label.withSeedTag(0).with(Label.Tag.UNIT, null);
    steps.add(shorter.withLabel(label));
    label = label.with(Label.Tag.ALARM, label.alarm() == null ? null : "");
    steps.add(shorter.withLabel(label.withSpan(Event.NO_TIME, Event.NO_TIME, true)));
    return steps;
  }

  /**
   * The bytes that are enough for every result with these names, this design and these questions,
   * whatever its numbers and times.
   */
  public static int bytesFor(ResultForm form, Label names, Design design, Questions asked) {
    Label label =
        new Label(
            names.tags(),
            4_000_000_000_123_456_789L,
            4_000_086_400_987_654_321L,
            true,
            form.isText() && names.stream() != null
                ? Set.of(Label.Flag.values())
                : Set.of(Label.Flag.FITTED),
            "hwrng",
            -1,
            List.of());
    boolean several = names.key() != null || names.column() != null;
    // The JSON of a trace has no id.
    boolean hasId = !form.isText() || names.stream() != null;
    label = label.withId(hasId ? LONGEST_RUN + (several ? "-999999.99" : "-999999") : null);
    Tally tally =
        Tally.of(LONGEST_COUNT, LONGEST_COUNT, 0, LONGEST, LONGEST)
            .plusLosses(LONGEST_LOSS, LONGEST_LOSS)
            .withoutSizes();
    Map<String, Long> matches = new LinkedHashMap<>();
    for (Query query : asked.fractions()) {
      matches.put(query.key(), LONGEST_COUNT / 7);
    }
    double sum = LONGEST * LONGEST_COUNT;
    Stats stats =
        Stats.NONE
            .with(new Sums(sum, sum / LONGEST_COUNT, -LONGEST, null))
            .with(Matches.of(matches));
    boolean uniform = design.kind().guarantee() == Guarantee.UNIFORM_SUBSET;
    Design longest =
        new Design(
            design.kind(),
            design.subject(),
            design.valueName(),
            uniform ? LONGEST_COUNT : Design.MORE - 1,
            design.kind() == SamplerKind.WEIGHTED ? LONGEST : Double.POSITIVE_INFINITY,
            null);
    Summary worst = new Summary(label, longest, tally, stats, new Items(0));
    // Counts may outgrow those above. The last resorts that are left out here make room for that.
    if (form.isText()) {
      return form.encode(new Report(worst, asked).lean()).length
          + Formatting.number(LONGEST).length() * matches.size();
    }
    return form.encode(new Report(abridged(worst).get(2), asked)).length;
  }

  /**
   * The result with its id, seed and bits at their longest, so that no random bit sways its size.
   */
  static Summary padded(Summary window) {
    Label label = window.label();
    String id = label.id();
    label =
        label
            .withSeedTag(label.seedTag() == 0 ? 0 : -1)
            .withId(id == null ? null : LONGEST_RUN + id.substring(WindowIds.runOf(id).length()));
    return window
        .withLabel(label)
        .withTally(window.tally().with(Tally.Counter.RANDOM_BITS, LONGEST_COUNT));
  }
}
