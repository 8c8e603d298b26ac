/** Draws the windows that boards sent as one page, in memory and bytes that have a bound. */
package dev.thimble.sim.plot;
