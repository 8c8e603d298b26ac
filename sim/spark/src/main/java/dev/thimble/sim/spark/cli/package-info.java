/** The commands of the Spark job. */
package dev.thimble.sim.spark.cli;
