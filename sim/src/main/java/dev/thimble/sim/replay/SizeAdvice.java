package dev.thimble.sim.replay;

import org.jspecify.annotations.Nullable;

/**
 * The sizes that meet an error, at the plan's confidence.
 *
 * @param error the error to meet, in rank or in share
 * @param answers the smallest size that the trials show to be enough for the published answers,
 *     with the census and the counted fractions; null if none
 * @param measured the same for every quantile of the sample alone
 * @param proved the size that is enough for that on any trace; null if no bound is proved
 */
public record SizeAdvice(
    double error,
    @Nullable Integer answers,
    @Nullable Integer measured,
    @Nullable Integer proved) {}
