/** Writes the rows, packets and waveforms that windows carry out as files. */
package dev.thimble.sim.export;
