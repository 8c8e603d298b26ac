package dev.thimble.sim.replay;

import dev.thimble.agent.statistic.Stats;
import dev.thimble.agent.summary.Label;
import dev.thimble.agent.summary.Tally;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What the agent counted for one column and key, over all its windows.
 *
 * @param number its place among the series of its plan
 * @param column its place among the columns
 * @param label its column, key and unit, as its results name them
 * @param tally its records that were skipped or late, and the bits that the counting holds
 * @param stats its sums, extremes, census and fractions
 */
public record SeriesTotals(int number, int column, Label label, Tally tally, Stats stats) {
  /** Its column and key for a person; empty for the only series of a stream. */
  public String name() {
    return Stream.of(label.column(), label.keyText())
        .filter(Objects::nonNull)
        .collect(Collectors.joining(" for "));
  }
}
