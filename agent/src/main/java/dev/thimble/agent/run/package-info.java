/** The running agent, which starts and ends the streams and outputs. */
package dev.thimble.agent.run;
