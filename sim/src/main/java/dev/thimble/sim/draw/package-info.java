/** Builds a weighted table from a column, or opens a stored one. */
package dev.thimble.sim.draw;
