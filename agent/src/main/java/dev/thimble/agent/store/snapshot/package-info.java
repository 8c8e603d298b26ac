/** Closed windows and their settings as bytes, and the files that hold them. */
package dev.thimble.agent.store.snapshot;
