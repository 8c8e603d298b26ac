/** Lists, reads and writes files through Hadoop's file systems. */
package dev.thimble.sim.spark.files;
