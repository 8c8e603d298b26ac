/** The event that raised an alarm. */
package dev.thimble.agent.statistic.alarm;
