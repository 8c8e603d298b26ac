/** The sum, the mean, the standard deviation and the last value. */
package dev.thimble.agent.statistic.sums;
