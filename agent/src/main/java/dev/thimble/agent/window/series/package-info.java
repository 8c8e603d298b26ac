/** What is kept for one column and key: the sampler with its slots, and the statistics. */
package dev.thimble.agent.window.series;
