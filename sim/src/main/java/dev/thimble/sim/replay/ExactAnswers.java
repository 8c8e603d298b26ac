package dev.thimble.sim.replay;

import java.util.List;
import java.util.Map;

/**
 * The exact answers for one window.
 *
 * @param values the number of different values
 * @param mass the number of events or distinct values, or their total weight; 0 if there are none
 * @param quantiles for each level that was asked for; empty if there are no numbers
 * @param fractions for each query; empty if there is nothing to count
 * @param talkers for each field of {@code --top}, the shares of the keys that some sample listed
 * @param distinct for each field of {@code --count-distinct}; empty under sliding and distinct
 */
public record ExactAnswers(
    long values,
    double mass,
    List<Number> quantiles,
    List<Double> fractions,
    List<Map<String, Double>> talkers,
    List<Long> distinct) {
  /** The true share of a key that a sample listed for field number {@code field}. */
  public double shareOf(int field, String key) {
    return talkers.get(field).getOrDefault(key, 0.0);
  }
}
