/** The keys with the most events or bytes, with certain bounds. */
package dev.thimble.agent.statistic.top;
