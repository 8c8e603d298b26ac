/** Makes a result fit a number of bytes, with certain bounds and a fair sample. */
package dev.thimble.agent.summary.fit;
