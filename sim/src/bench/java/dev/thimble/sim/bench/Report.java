package dev.thimble.sim.bench;

import java.util.LinkedHashMap;
import java.util.Map;

/** What one suite found: comparisons with peers, and any tables of its own. */
public final class Report {
  private final String suite;
  private final Map<String, Table> tables = new LinkedHashMap<>();

  Report(String suite) {
    this.suite = suite;
  }

  /** Adds a row to the suite's comparisons. Both figures are costs, in one unit. */
  public void compare(
      String work, String peer, double ours, double theirs, String unit, Target target) {
    comparisons()
        .row(
            work,
            peer,
            Table.text(ours) + " " + unit,
            Table.text(theirs) + " " + unit,
            target.ratio(ours, theirs),
            target.wording(),
            target.verdict(ours, theirs));
  }

  /** Adds a comparison that could not be made, and says why. */
  public void skip(String work, String peer, Target target, String reason) {
    comparisons().row(work, peer, "", "", "", target.wording(), "skipped: " + reason);
  }

  /** Starts a table, which the manual knows as {@code SUITE-name}. */
  public Table table(String name, String... headings) {
    return tables.computeIfAbsent(suite + "-" + name, id -> new Table(headings));
  }

  /** The Markdown of each table, by its name in the manual. */
  Map<String, String> blocks() {
    Map<String, String> blocks = new LinkedHashMap<>();
    tables.forEach((id, table) -> blocks.put(id, table.markdown()));
    return blocks;
  }

  private Table comparisons() {
    return tables.computeIfAbsent(
        suite, id -> new Table("work", "peer", "Thimble", "the peer", "ratio", "target", "result"));
  }
}
