package dev.thimble.sim.replay;

/**
 * The exact answers of a series.
 *
 * @param windows for each of its windows
 * @param whole for all of them, taken as one
 */
record Truths(GroundTruth windows, GroundTruth whole) {}
