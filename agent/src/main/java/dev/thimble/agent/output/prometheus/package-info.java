/** Serves each stream's last window, and the agent's counters, over HTTP. */
package dev.thimble.agent.output.prometheus;
