/** A closed window: its label, its counts and its sample. */
package dev.thimble.agent.summary;
