/** Replays a trace through the agent's pipeline, and scores its answers against the exact ones. */
package dev.thimble.sim.replay;
