package dev.thimble.sim.replay;

import org.jspecify.annotations.Nullable;

/**
 * The sizes that keep every quantile within an error, at the plan's confidence.
 *
 * @param error the rank error to meet
 * @param measured the smallest size that the trials show to be enough on this trace; null if none
 * @param proved the size that is enough on any trace; null if no bound is proved
 */
public record SizeAdvice(double error, @Nullable Integer measured, @Nullable Integer proved) {}
