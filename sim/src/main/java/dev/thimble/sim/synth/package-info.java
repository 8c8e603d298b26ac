/** Makes synthetic traces. */
package dev.thimble.sim.synth;
