/** Reads the windows that boards sent, and merges them in groups. */
package dev.thimble.sim.fleet;
