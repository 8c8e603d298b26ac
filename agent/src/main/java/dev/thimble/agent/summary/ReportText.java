package dev.thimble.agent.summary;

import dev.thimble.agent.event.Event;
import dev.thimble.agent.event.Flow;
import dev.thimble.agent.support.Formatting;
import dev.thimble.agent.support.Printable;
import dev.thimble.core.estimate.ErrorBounds;
import dev.thimble.core.estimate.Fraction;
import dev.thimble.core.stream.Guarantee;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A report as a few lines for a person, with a histogram. */
public final class ReportText {
  private static final int MOST_BINS = 12;
  private static final double TAIL = 0.02;
  private static final int BAR_WIDTH = 40;
  private static final int MOST_LISTED = 10;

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
    lines.addEstimates();
    lines.addCosts();
    if (report.hasQuantiles()) {
      lines.addHistogram();
    } else {
      lines.addValues();
    }
    return lines.text.toString();
  }

  private void addHeading() {
    Label label = summary.label();
    Tally tally = summary.tally();
    String name = label.stream() == null ? summary.design().valueName() : label.stream();
    boolean distinct = summary.design().subject().keyWords() > 0;
    add(
        "%s%s: %,d %s %,d events, by %s%s",
        label.device() == null ? "" : label.device() + " ",
        name,
        summary.items().size(),
        distinct ? "distinct values of" : "of",
        tally.seen(),
        summary.design().kind().label(),
        label.partial() ? " (partial)" : "");
    if (label.start() != Event.NO_TIME && label.end() != Event.NO_TIME) {
      String start = Formatting.time(label.start(), label.zoned());
      add("  window       %s to %s", start, Formatting.time(label.end(), label.zoned()));
    }
    if (tally.skipped() > 0 || tally.dropped() > 0) {
      add("  left out     %,d skipped, %,d dropped", tally.skipped(), tally.dropped());
    }
  }

  private void addEstimates() {
    if (summary.tally().min() != null) {
      add("  range        %s to %s", spell(summary.tally().min()), spell(summary.tally().max()));
    }
    if (report.hasQuantiles()) {
      add(
          "  quantiles    median %s, 90%% %s, 99%% %s",
          spell(report.quantile(0.5)), spell(report.quantile(0.9)), spell(report.quantile(0.99)));
    }
    if (summary.items().size() == 0) {
      return;
    }
    Double error = report.rankError();
    if (error == null || error == 0) {
      add("  rank error   %s", error == null ? "no bound is proved" : "none: nothing was left out");
    } else {
      String confidence = plain(BigDecimal.valueOf(report.confidence()).movePointRight(2));
      add("  rank error   at most %.2f%%, with %s%% confidence", 100 * error, confidence);
    }
    for (Query query : report.queries()) {
      Fraction share = report.fraction(query);
      if (share != null && (error == null || error == 0)) {
        add("  fraction     %s: %.1f%%", query.text(), 100 * share.estimate());
      } else if (share != null) {
        add(
            "  fraction     %s: %.1f%% (%.1f%% to %.1f%%)",
            query.text(), 100 * share.estimate(), 100 * share.low(), 100 * share.high());
      }
    }
  }

  private void addCosts() {
    Tally tally = summary.tally();
    String floor = "";
    if (summary.design().kind().guarantee() == Guarantee.UNIFORM_SUBSET) {
      double least = ErrorBounds.subsetBits(tally.seen(), summary.items().size());
      floor = String.format(Locale.ROOT, "; a fair sample needs %,.0f", least);
    }
    add("  random bits  %,d from %s%s", tally.randomBits(), summary.label().entropy(), floor);
    add("  state        %,d bits (%,d bytes)", tally.stateBits(), (tally.stateBits() + 7) / 8);
  }

  private void addHistogram() {
    // A few outliers would squeeze all the rest into one bin, so the end bins may reach further.
    double inner = at(1 - TAIL) / 2 - at(TAIL) / 2;
    double tail = inner > 0 && inner < at(1) / 4 - at(0) / 4 ? TAIL : 0;
    double low = at(tail);
    double high = at(1 - tail);
    double rough = high / (MOST_BINS - 2) - low / (MOST_BINS - 2);
    if (!(rough > Math.max(Double.MIN_NORMAL, Math.abs(low) * 1e-12))) {
      return;
    }
    BigDecimal step = roundStep(rough);
    long firstStep = (long) Math.floor(low / step.doubleValue() + 1e-9);
    int bins = (int) (high / step.doubleValue() - firstStep + 1e-9) + 1;
    double[] shares = report.histogram(firstStep * step.doubleValue(), step.doubleValue(), bins);
    String[] edges = new String[bins + 1];
    int width = 0;
    double tallest = 0;
    for (int bin = 0; bin <= bins; bin++) {
      BigDecimal edge = step.multiply(BigDecimal.valueOf(firstStep + bin));
      edges[bin] = Math.abs(edge.scale()) > 9 ? edge.toString() : edge.toPlainString();
      if (tail > 0
          && (bin == 0 ? at(0) < edge.doubleValue() : bin == bins && at(1) > edge.doubleValue())) {
        edges[bin] = Formatting.number(at(bin == 0 ? 0 : 1));
      }
      width = Math.max(width, edges[bin].length());
      tallest = Math.max(tallest, bin < bins ? shares[bin] : 0);
    }
    text.append('\n');
    String row = "  %" + width + "s to %" + width + "s %5.1f%% %s";
    for (int bin = 0; bin < bins; bin++) {
      String bar = "#".repeat((int) Math.ceil(shares[bin] / tallest * BAR_WIDTH));
      addLine(String.format(Locale.ROOT, row, edges[bin], edges[bin + 1], 100 * shares[bin], bar));
    }
  }

  private double at(double share) {
    return Objects.requireNonNull(report.quantile(share)).doubleValue();
  }

  private void addValues() {
    Items items = summary.items();
    for (int item = 0; item < Math.min(MOST_LISTED, items.size()); item++) {
      String value = summary.design().subject().text(items.flow(item, new Flow()));
      add("  %,11d  %s", items.get(Field.COUNT, item), value);
    }
    if (items.size() > MOST_LISTED) {
      add("  and %,d more, which --json shows", items.size() - MOST_LISTED);
    }
  }

  // The first of 1, 2 and 5 times a power of ten that is large enough.
  private static BigDecimal roundStep(double least) {
    int exponent = (int) Math.floor(Math.log10(least));
    for (int digit : new int[] {1, 2, 5}) {
      BigDecimal step = BigDecimal.valueOf(digit, -exponent);
      if (step.doubleValue() >= least) {
        return step;
      }
    }
    return BigDecimal.valueOf(1, -exponent - 1);
  }

  private static String plain(BigDecimal number) {
    return number.stripTrailingZeros().toPlainString();
  }

  private static String spell(@Nullable Number number) {
    return number == null ? "none" : Formatting.number(number);
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private void add(String format, Object... values) {
    addLine(String.format(Locale.ROOT, format, values));
  }

  private void addLine(String line) {
    text.append(Printable.of(line).stripTrailing()).append('\n');
  }
}
