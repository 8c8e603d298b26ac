package dev.thimble.agent.statistic;

/**
 * What every result knows of its events, also in its least form.
 *
 * @param seen how many there were
 * @param min the least value, or NaN if there is none
 * @param max the greatest
 * @param fitted whether the result gave something up to fit its bytes
 */
public record Totals(long seen, double min, double max, boolean fitted) {}
