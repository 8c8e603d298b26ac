/** Saves open windows, so that a stream goes on after a crash. */
package dev.thimble.agent.store.checkpoint;
