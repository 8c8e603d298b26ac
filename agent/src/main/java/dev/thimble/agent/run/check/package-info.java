/** Tries a configuration without running it. */
package dev.thimble.agent.run.check;
