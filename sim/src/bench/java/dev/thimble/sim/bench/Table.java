package dev.thimble.sim.bench;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** A Markdown table. A column of numbers, with or without units, is aligned to the right. */
public final class Table {
  private final List<String> headings;
  private final List<List<String>> rows = new ArrayList<>();

  Table(String... headings) {
    this.headings = List.of(headings);
  }

  /** Adds a row. Integers are grouped, and other numbers rounded to three figures. */
  public void row(Object... cells) {
    if (cells.length != headings.size()) {
      throw new IllegalArgumentException(Arrays.toString(cells) + " does not fit " + headings);
    }
    rows.add(Arrays.stream(cells).map(Table::text).toList());
  }

  static String text(Object cell) {
    if (cell instanceof Long || cell instanceof Integer) {
      return String.format(Locale.ROOT, "%,d", cell);
    }
    if (cell instanceof Double number) {
      return String.format(Locale.ROOT, Math.abs(number) < 999.5 ? "%.3g" : "%,.0f", number);
    }
    return cell.toString();
  }

  String markdown() {
    StringBuilder text = new StringBuilder(line(headings)).append('|');
    for (int column = 0; column < headings.size(); column++) {
      text.append(holdsNumbers(column) ? "--:|" : "---|");
    }
    text.append('\n');
    rows.forEach(row -> text.append(line(row)));
    return text.toString();
  }

  private boolean holdsNumbers(int column) {
    return rows.stream().allMatch(row -> row.get(column).matches("(\\**-?[0-9].*)?"));
  }

  private static String line(List<String> cells) {
    return "| " + String.join(" | ", cells) + " |\n";
  }
}
