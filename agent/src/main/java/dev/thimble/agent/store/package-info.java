/** The stored formats: checksummed frames, and the snapshots that they carry. */
package dev.thimble.agent.store;
