/** Weighs samplers and tables: counted bits, heap bytes and the theoretical floor. */
package dev.thimble.sim.audit;
