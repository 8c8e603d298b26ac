package dev.thimble.sim.cli;

import dev.thimble.agent.support.Printable;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** A table for a terminal: the first column stands to the left, the others to the right. */
final class TextTable {
  private final List<List<String>> rows = new ArrayList<>();

  TextTable(String... headings) {
    row(headings);
  }

  void row(String... cells) {
    rows.add(Arrays.stream(cells).map(Printable::of).toList());
  }

  void print(PrintWriter out) {
    int[] widths = new int[rows.get(0).size()];
    Arrays.setAll(widths, i -> rows.stream().mapToInt(row -> row.get(i).length()).max().orElse(0));
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder(row.get(0));
      for (int i = 1; i < widths.length; i++) {
        int gap = (i == 1 ? widths[0] - row.get(0).length() : 0) + widths[i] - row.get(i).length();
        line.append(" ".repeat(gap + 2)).append(row.get(i));
      }
      out.println(line.toString().stripTrailing());
    }
  }

  static String whole(double number) {
    return String.format(Locale.ROOT, "%,d", Math.round(number));
  }

  /** Three figures, or a dash for what was not measured. */
  static String rounded(double number) {
    if (!Double.isFinite(number)) {
      return "-";
    }
    BigDecimal figures = new BigDecimal(number, new MathContext(3)).stripTrailingZeros();
    return Math.abs(figures.scale()) > 9 ? figures.toString() : figures.toPlainString();
  }

  static String percent(double share) {
    return Double.isNaN(share) ? "-" : String.format(Locale.ROOT, "%.2f%%", 100 * share);
  }
}
