/** How many different values a field had. */
package dev.thimble.agent.statistic.distinct;
