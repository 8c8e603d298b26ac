/** Turns one input file into summaries, on an executor. */
package dev.thimble.sim.spark.read;
