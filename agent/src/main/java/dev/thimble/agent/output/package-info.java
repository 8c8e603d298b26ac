/** What an output is, and the one that prints. Each other output has a folder below. */
package dev.thimble.agent.output;
