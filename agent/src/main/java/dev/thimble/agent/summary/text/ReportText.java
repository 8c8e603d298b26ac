package dev.thimble.agent.summary.text;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.event.FlowField;
import dev.thimble.agent.item.Field;
import dev.thimble.agent.item.Items;
import dev.thimble.agent.query.Query;
import dev.thimble.agent.query.Talker;
import dev.thimble.agent.statistic.Counted;
import dev.thimble.agent.statistic.extremes.Extremes;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.Tally;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.Printable;
import dev.thimble.core.estimate.Bounded;
import dev.thimble.core.estimate.ErrorBounds;
import dev.thimble.core.estimate.Fraction;
import dev.thimble.core.stream.Guarantee;
import dev.thimble.core.stream.SamplerKind;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** A report as a few lines for a person, with a histogram. */
public final class ReportText {
  private static final int MOST_LISTED = 10;
  private static final int HEADING_WIDTH = 13;

  private final StringBuilder text = new StringBuilder();
  private final Report report;
  private final Summary summary;

  private ReportText(Report report) {
    this.report = report;
    summary = report.summary();
  }

  /** The lines, each with its line feed. */
  public static String of(Report report) {
    ReportText lines = new ReportText(report);
    lines.addHeading();
    lines.addStats();
    lines.addQuantiles();
    lines.addShares();
    lines.addCosts();
    List<String> bars = report.answer(0) == null ? lines.values() : HistogramText.of(report);
    lines.text.append(bars.isEmpty() ? "" : "\n");
    for (String bar : bars) {
      lines.addLine(bar);
    }
    return lines.text.toString();
  }

  /** Only the lines on the range, the extremes and the sums. */
  public static String ofStats(Report report) {
    ReportText lines = new ReportText(report);
    lines.addStats();
    return lines.text.toString();
  }

  private void addHeading() {
    Label label = summary.label();
    Tally tally = summary.tally();
    StringJoiner name = new StringJoiner(" ");
    String column = label.stream() == null ? summary.design().valueName() : label.column();
    for (String part : new String[] {label.device(), label.stream(), column}) {
      if (part != null) {
        name.add(part);
      }
    }
    addLine(
        name
            + (label.key() == null ? "" : " for " + label.keyText())
            + (label.unit() == null ? "" : " in " + label.unit())
            + ": "
            + Formatting.grouped(summary.items().size())
            + (summary.design().subject().keyWords() > 0 ? TalkerText.keptOf(report) : " of ")
            + Formatting.grouped(tally.seen())
            + " events, by "
            + summary.design().kind().label()
            + (label.partial() ? " (partial)" : "")
            + (label.isFitted() ? " (fitted)" : ""));
    if (label.start() != Event.NO_TIME && label.end() != Event.NO_TIME) {
      boolean unset = label.flags().contains(Label.Flag.CLOCK_UNSET);
      add(
          "window",
          Formatting.time(label.start(), label.zoned())
              + " to "
              + Formatting.time(label.end(), label.zoned())
              + (unset ? ", by a clock that may not be set" : ""));
    }
    if (label.alarm() != null) {
      add("alarm", label.alarm());
    }
    if (report.pooledItems() > 0) {
      add(
          "merged from",
          Formatting.grouped(report.pooledItems())
              + " sampled "
              + events()
              + ", which all go into the shares");
    }
    if (tally.skipped() > 0 || tally.dropped() > 0) {
      add(
          "left out",
          Formatting.grouped(tally.skipped())
              + " skipped, "
              + Formatting.grouped(tally.dropped())
              + " dropped");
    }
    if (tally.get(Tally.Counter.LATE) > 0) {
      add("late", Formatting.grouped(tally.get(Tally.Counter.LATE)) + " from before its start");
    }
  }

  private void addStats() {
    if (summary.tally().min() != null) {
      add("range", spell(summary.tally().min()) + " to " + spell(summary.tally().max()));
    }
    Extremes extremes = summary.stats().get(Extremes.class);
    if (extremes != null) {
      addEvents("lowest", extremes.lowest());
      addEvents("highest", extremes.highest());
    }
    for (Counted part : summary.stats().parts()) {
      for (Map.Entry<String, String> line : part.describe().entrySet()) {
        add(
            line.getKey(),
            line.getValue() + (report.describesAllEvents() ? "" : "; of all " + events()));
      }
    }
  }

  private void addEvents(String heading, Items events) {
    for (int item = 0; item < Math.min(MOST_LISTED, events.size()); item++) {
      long time = events.get(Field.TIME, item);
      String flow = FlowField.FLOW.of(events.flow(item, new Flow()));
      add(
          item == 0 ? heading : "",
          spell(events.value(item))
              + " at "
              + (time == Event.NO_TIME
                  ? "index " + events.get(Field.INDEX, item)
                  : Formatting.time(time, events.get(Field.ZONED, item) != 0))
              + (flow == null ? "" : ", " + flow));
    }
  }

  private void addQuantiles() {
    if (report.answer(0) == null) {
      return;
    }
    StringJoiner answers = new StringJoiner(", ");
    StringJoiner ranges = new StringJoiner(", ");
    boolean exact = true;
    for (double q : report.levels()) {
      Bounded bounds = report.describesAllEvents() ? report.bounds(q) : null;
      answers.add(
          (q == 0.5 ? "median " : Formatting.percent(q) + "% ") + spell(report.answer(q), bounds));
      if (bounds != null) {
        exact &= bounds.low() == bounds.high();
        ranges.add(
            spell(bounds.low())
                + (bounds.low() == bounds.high() ? "" : " to " + spell(bounds.high())));
      }
    }
    boolean counted = summary.census() != null;
    add("quantiles", answers + (counted && exact ? " (exact)" : "") + ofWhat());
    if (counted && !exact) {
      add("for certain", ranges.toString());
    } else if (!counted) {
      Double error = report.rankError();
      add(
          "rank error",
          error == null
              ? "no bound is proved"
              : error == 0
                  ? "none: nothing was left out"
                  : "at most "
                      + Formatting.share(error, 2)
                      + ", with "
                      + Formatting.percent(report.confidence())
                      + "% confidence");
    }
  }

  private void addShares() {
    boolean estimated = false;
    for (Query query : report.queries()) {
      Fraction share = report.fraction(query);
      if (share != null) {
        estimated |= addShare("fraction", query.text(), share);
      }
    }
    for (String field : report.questions().top()) {
      String heading = "top " + field;
      if (heading.length() >= HEADING_WIDTH) {
        add(heading, "");
        heading = "";
      }
      for (Talker talker : report.top(field)) {
        if (talker.certain()) {
          add(heading, TalkerText.of(field, talker, summary));
        } else {
          estimated |= addShare(heading, talker.key(), talker.share());
        }
        heading = "";
      }
    }
    for (String field : report.questions().distinct()) {
      add("distinct", field + ": " + TalkerText.distinct(report, field));
    }
    if (estimated) {
      add(
          "confidence",
          Formatting.percent(report.confidence()) + "% for the ranges of these shares");
    }
  }

  // Returns whether it showed a range.
  private boolean addShare(String heading, String name, Fraction share) {
    boolean ranged = report.hasBounds() && share.low() < share.high();
    String range = Formatting.share(share.low(), 1) + " to " + Formatting.share(share.high(), 1);
    add(
        heading,
        name
            + ": "
            + Formatting.share(share.estimate(), 1)
            + (report.hasBounds() ? " (" + (ranged ? range : "exact") + ")" : "")
            + ofWhat());
    return ranged;
  }

  // What the sample describes, if that is not all events, each counted once.
  private String ofWhat() {
    Design design = summary.design();
    if (summary.isWeighted()) {
      return design.subject().kind().hasFlow() ? "; by bytes" : "; by weight";
    }
    if (design.kind() == SamplerKind.SLIDING) {
      return "; of the last " + Formatting.grouped(design.population());
    }
    return design.kind().hasSlots() ? "" : "; of distinct values";
  }

  private String events() {
    return summary.design().subject().kind().hasFlow() ? "packets" : "events";
  }

  private void addCosts() {
    Tally tally = summary.tally();
    String floor = "";
    boolean fitted = summary.label().isFitted();
    if (summary.design().kind().guarantee() == Guarantee.UNIFORM_SUBSET && !fitted) {
      double least = ErrorBounds.subsetBits(tally.seen(), summary.items().size());
      floor = "; a fair sample needs " + Formatting.grouped(Math.round(least));
    }
    add(
        "random bits",
        Formatting.grouped(tally.randomBits()) + " from " + summary.label().entropy() + floor);
    // A fitted result does not tell of memory.
    if (fitted && tally.stateBits() == 0) {
      return;
    }
    long counting =
        tally.get(Tally.Counter.CENSUS_BITS) / Byte.SIZE
            + tally.get(Tally.Counter.STATS_BITS) / Byte.SIZE;
    add(
        "state",
        Formatting.grouped(tally.stateBits())
            + " bits ("
            + Formatting.grouped(-Math.floorDiv(-tally.stateBits(), Byte.SIZE))
            + " bytes)"
            + (counting == 0
                ? ""
                : " for the sample, " + Formatting.grouped(counting) + " bytes for counting"));
  }

  private List<String> values() {
    List<String> lines = new ArrayList<>();
    Items items = summary.items();
    for (int item = 0; item < Math.min(MOST_LISTED, items.size()); item++) {
      String value = summary.design().subject().text(items.flow(item, new Flow()));
      lines.add(
          Formatting.padded(Formatting.grouped(items.get(Field.COUNT, item)), HEADING_WIDTH)
              + "  "
              + value);
    }
    if (items.size() > MOST_LISTED) {
      lines.add(
          "  and " + Formatting.grouped(items.size() - MOST_LISTED) + " more, which --json shows");
    }
    return lines;
  }

  private static String spell(@Nullable Number answer, @Nullable Bounded bounds) {
    return answer == null || bounds == null
        ? spell(answer)
        : Formatting.estimate(answer, bounds.low(), bounds.high());
  }

  private static String spell(@Nullable Number number) {
    return number == null ? "none" : Formatting.number(number);
  }

  private void add(String heading, String line) {
    addLine("  " + heading + " ".repeat(Math.max(1, HEADING_WIDTH - heading.length())) + line);
  }

  private void addLine(String line) {
    text.append(Printable.of(line).stripTrailing()).append('\n');
  }
}
