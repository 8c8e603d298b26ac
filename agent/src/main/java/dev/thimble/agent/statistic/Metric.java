package dev.thimble.agent.statistic;

import java.util.Map;

/**
 * A number of a result, which each output names in its own way.
 *
 * @param name such as {@code mean}
 * @param help one sentence on what it is
 * @param tags what tells it from others of its name, such as the expression of a fraction
 * @param value the number
 * @param fields for a database that keeps a table for this name: the numbers of its row. Empty if
 *     the value belongs in the result's own row
 */
public record Metric(
    String name, String help, Map<String, String> tags, double value, Map<String, Double> fields) {
  /** One that a result has once. */
  public Metric(String name, String help, double value) {
    this(name, help, Map.of(), value, Map.of());
  }
}
