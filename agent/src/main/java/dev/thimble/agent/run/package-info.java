/** The running agent: its threads, its checkpoints, and the delivery of closed windows. */
package dev.thimble.agent.run;
