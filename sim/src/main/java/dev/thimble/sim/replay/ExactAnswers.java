package dev.thimble.sim.replay;

import java.util.List;

/**
 * The exact answers for one window.
 *
 * @param values the number of different values
 * @param mass the number of events or distinct values, or their total weight; 0 if there are none
 * @param quantiles for each of {@code Questions.USUAL_LEVELS}; empty if there are no numbers
 * @param fractions for each query; empty if there is nothing to count
 */
public record ExactAnswers(
    long values, double mass, List<Number> quantiles, List<Double> fractions) {}
