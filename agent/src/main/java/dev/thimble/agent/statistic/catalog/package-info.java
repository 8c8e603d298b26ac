/** The list of all statistics. */
package dev.thimble.agent.statistic.catalog;
