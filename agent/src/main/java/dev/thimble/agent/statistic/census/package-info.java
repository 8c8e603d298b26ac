/** Exact counts of all values in nested bins, which bound every quantile for certain. */
package dev.thimble.agent.statistic.census;
