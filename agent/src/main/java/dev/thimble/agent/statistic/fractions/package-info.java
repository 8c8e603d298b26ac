/** Exact counts of the events that match each declared fraction. */
package dev.thimble.agent.statistic.fractions;
