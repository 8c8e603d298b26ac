/** The commands of thimble-sim. */
package dev.thimble.sim.cli;
