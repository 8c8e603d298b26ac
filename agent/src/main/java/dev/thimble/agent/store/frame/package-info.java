/** Files of checksummed frames, which all stored formats are made of. */
package dev.thimble.agent.store.frame;
