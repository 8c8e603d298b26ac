package dev.thimble.agent.summary.text;

import dev.thimble.agent.query.Talker;
import dev.thimble.agent.query.TalkerField;
import dev.thimble.agent.summary.Design;
import dev.thimble.agent.summary.Summary;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.Formatting;
import dev.thimble.core.estimate.Bounded;
import java.util.Objects;

/** Talkers and distinct counts in words. */
final class TalkerText {
  private TalkerText() {}

  /** One that was counted, as in {@code 10.0.0.7: 31.1%, 3,110,000 bytes (exact)}. */
  static String of(String name, Talker talker, Summary summary) {
    Bounded amount = Objects.requireNonNull(talker.amount());
    String events = summary.design().subject().kind().hasFlow() ? "packet" : "event";
    String unit = TalkerField.isByBytes(name) ? "byte" : events;
    return talker.key()
        + ": "
        + Formatting.share(talker.share().estimate(), 1)
        + ", "
        + (amount.low() == amount.high()
            ? Formatting.grouped((long) amount.low())
                + " "
                + unit
                + (amount.low() == 1 ? "" : "s")
                + " (exact)"
            : range(amount) + " " + unit + "s for certain");
  }

  /** How many different values a field had. */
  static String distinct(Report report, String field) {
    Bounded count = report.distinct(field);
    if (count == null) {
      return "not counted in every window";
    }
    return count(count)
        + (count.low() == count.high()
            ? " (exact)"
            : " ("
                + range(count)
                + ", with "
                + Formatting.percent(report.confidence())
                + "% confidence)");
  }

  /** What stands in a heading between the size of a sample of distinct values and the events. */
  static String keptOf(Report report) {
    Design design = report.summary().design();
    if (design.population() != Design.MORE) {
      return " distinct values of ";
    }
    String field = design.subject().isNumeric() ? "value" : design.subject().label();
    Bounded all = report.distinct(field);
    return " kept of " + (all == null ? "more" : count(all)) + " distinct values, in ";
  }

  private static String count(Bounded count) {
    return (count.low() == count.high() ? "" : "about ")
        + Formatting.grouped((long) count.estimate());
  }

  private static String range(Bounded bounds) {
    return Formatting.grouped((long) bounds.low())
        + " to "
        + Formatting.grouped((long) bounds.high());
  }
}
