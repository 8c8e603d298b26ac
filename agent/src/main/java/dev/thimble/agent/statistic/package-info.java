/** The contract of all that is counted over every event. Each statistic has a folder below. */
package dev.thimble.agent.statistic;
