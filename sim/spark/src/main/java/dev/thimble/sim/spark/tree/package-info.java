/** Merges summaries in a fixed tree, so that the result does not depend on the cluster. */
package dev.thimble.sim.spark.tree;
