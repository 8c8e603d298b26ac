/** The lowest and the highest events, whole. */
package dev.thimble.agent.statistic.extremes;
