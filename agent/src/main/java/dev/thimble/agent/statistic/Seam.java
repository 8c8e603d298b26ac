package dev.thimble.agent.statistic;

/**
 * How two windows meet in a merge. Both saw events.
 *
 * @param first the totals of the one whose events come first
 * @param later those of the other
 * @param laterEndsLast false if the windows were given out of order
 */
public record Seam(Totals first, Totals later, boolean laterEndsLast) {}
