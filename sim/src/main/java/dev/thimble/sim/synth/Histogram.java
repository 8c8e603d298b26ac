package dev.thimble.sim.synth;

import dev.thimble.agent.event.EventReader;
import dev.thimble.agent.support.Diagnostics;
import dev.thimble.agent.support.InputException;
import dev.thimble.core.table.ScaledWeights;
import dev.thimble.core.table.WeightedTable;
import java.math.BigDecimal;
import java.util.Arrays;

/**
 * Values with their weights.
 *
 * @param values each bin's value, or its lower edge
 * @param weights their weights, scaled to integers
 * @param decimals the most digits that any value has after its point
 */
public record Histogram(double[] values, long[] weights, int decimals) {
  /** Reads a row for each bin. A value may come more than once, so a trace is its own histogram. */
  public static Histogram read(EventReader reader, String name) {
    double[] values = new double[64];
    double[] weights = new double[values.length];
    int count = 0;
    int decimals = 0;
    double greatest = 0;
    while (reader.next()) {
      if (count == WeightedTable.MAX_ITEMS) {
        throw new InputException(reader.place() + ": a table takes at most " + count + " bins");
      }
      if (count == values.length) {
        values = Arrays.copyOf(values, 2 * count);
        weights = Arrays.copyOf(weights, 2 * count);
      }
      values[count] = reader.value();
      weights[count++] = reader.weight();
      decimals = Math.max(decimals, decimalsOf(reader.value()));
      greatest = Math.max(greatest, reader.weight());
    }
    String skipped = reader.firstSkipped();
    if (skipped != null) {
      Diagnostics.warn("rows left out: " + reader.skipped() + "; the first: " + skipped);
    }
    if (greatest == 0) {
      throw new InputException(name + ": no value has a weight above zero");
    }
    long[] whole = ScaledWeights.of(Arrays.copyOf(weights, count)).weights();
    return new Histogram(Arrays.copyOf(values, count), whole, decimals);
  }

  /** The digits after the point in the shortest form of a number. */
  public static int decimalsOf(double number) {
    return Math.max(0, BigDecimal.valueOf(number).stripTrailingZeros().scale());
  }
}
