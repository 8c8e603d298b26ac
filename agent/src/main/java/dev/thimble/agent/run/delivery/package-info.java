/** Takes closed windows to the outputs, each of which has a queue and a thread. */
package dev.thimble.agent.run.delivery;
