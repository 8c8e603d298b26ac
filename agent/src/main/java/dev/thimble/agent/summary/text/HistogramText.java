package dev.thimble.agent.summary.text;

import dev.thimble.agent.item.Items;
import dev.thimble.agent.statistic.census.ValueCounts;
import dev.thimble.agent.summary.report.Report;
import dev.thimble.agent.support.Formatting;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** A result's distribution as bars of text: from the census where that describes the sample too. */
final class HistogramText {
  private static final int MOST_ROWS = 12;
  private static final double TAIL = 0.02;
  private static final int BAR_WIDTH = 40;
  // Keeps 0.3 out of the row that ends at 3 * 0.1.
  private static final double NUDGE = 1e-9;

  private final Report report;

  private HistogramText(Report report) {
    this.report = report;
  }

  /** A line for each row; none if the values are all alike. The report must have an answer. */
  static List<String> of(Report report) {
    return new HistogramText(report).lines();
  }

  private List<String> lines() {
    // A few outliers would squeeze all the rest into one row, so the end rows may reach further.
    double inner = at(1 - TAIL) / 2 - at(TAIL) / 2;
    double tail = inner > 0 && inner < at(1) / 4 - at(0) / 4 ? TAIL : 0;
    double low = at(tail);
    double high = at(1 - tail);
    double rough = high / (MOST_ROWS - 2) - low / (MOST_ROWS - 2);
    if (!(rough > Math.max(Double.MIN_NORMAL, Math.abs(low) * 1e-12))) {
      return List.of();
    }
    BigDecimal step = roundStep(rough);
    long firstStep = (long) Math.floor(low / step.doubleValue() + NUDGE);
    int rows = (int) (high / step.doubleValue() - firstStep + NUDGE) + 1;
    double[] shares = shares(firstStep, step.doubleValue(), rows);
    String[] edges = new String[rows + 1];
    int width = 0;
    double tallest = 0;
    for (int row = 0; row <= rows; row++) {
      BigDecimal edge = step.multiply(BigDecimal.valueOf(firstStep + row));
      edges[row] = Math.abs(edge.scale()) > 9 ? edge.toString() : edge.toPlainString();
      if (tail > 0
          && (row == 0 ? at(0) < edge.doubleValue() : row == rows && at(1) > edge.doubleValue())) {
        edges[row] = Formatting.number(at(row == 0 ? 0 : 1));
      }
      width = Math.max(width, edges[row].length());
      tallest = Math.max(tallest, row < rows ? shares[row] : 0);
    }
    List<String> lines = new ArrayList<>();
    for (int row = 0; row < rows; row++) {
      String bar = "#".repeat((int) Math.ceil(shares[row] / tallest * BAR_WIDTH));
      lines.add(
          "  "
              + Formatting.padded(edges[row], width)
              + " to "
              + Formatting.padded(edges[row + 1], width)
              + Formatting.padded(Formatting.share(shares[row], 1), 7)
              + " "
              + bar);
    }
    return lines;
  }

  private double[] shares(long firstStep, double step, int rows) {
    double[] shares = new double[rows];
    ValueCounts census = report.summary().census();
    Items items = report.summary().items();
    double total = 0;
    for (int i = 0; i < (census == null ? items.size() : census.bins()); i++) {
      double least = census == null ? items.value(report.itemAt(i)) : census.least(i);
      double greatest = census == null ? least : census.greatest(i);
      double mass = census == null ? report.massAt(i) : (double) census.count(i);
      spread(least / step - firstStep + NUDGE, greatest / step - firstStep + NUDGE, mass, shares);
      total += mass;
    }
    for (int row = 0; row < rows; row++) {
      shares[row] /= total;
    }
    return shares;
  }

  // A bin that spans several rows is shared among them evenly. The end rows take all beyond.
  private static void spread(double from, double to, double mass, double[] rows) {
    double given = 0;
    for (int row = 0; row < rows.length && given < mass; row++) {
      boolean last = row == rows.length - 1 || to < row + 1;
      double part = (row + 1 - from) / (to - from);
      double below = last ? mass : part > 0 ? mass * Math.min(1, part) : 0;
      rows[row] += below - given;
      given = below;
    }
  }

  private double at(double share) {
    return Objects.requireNonNull(report.answer(share)).doubleValue();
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
}
