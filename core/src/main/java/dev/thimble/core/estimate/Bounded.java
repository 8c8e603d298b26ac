package dev.thimble.core.estimate;

/**
 * An estimated value, and the range that holds the true one.
 *
 * @param estimate the best guess, from {@code low} to {@code high}
 * @param low the least that the true value may be
 * @param high the most that it may be
 */
public record Bounded(double estimate, double low, double high) {}
