/** Draws a replay's evaluations as one HTML page. */
package dev.thimble.sim.report;
