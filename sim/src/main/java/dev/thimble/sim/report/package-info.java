/** Draws a replay's findings as one HTML page. */
package dev.thimble.sim.report;
