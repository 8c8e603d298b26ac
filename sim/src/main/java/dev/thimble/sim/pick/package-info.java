/** Reads chosen records from a file of fixed-size records. */
package dev.thimble.sim.pick;
