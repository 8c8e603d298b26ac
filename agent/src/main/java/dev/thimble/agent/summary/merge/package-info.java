/** Folds the results of several windows into one. */
package dev.thimble.agent.summary.merge;
