/** Sends the packets that a window kept to an sFlow collector. */
package dev.thimble.agent.output.sflow;
