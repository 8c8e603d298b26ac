/** A result as a line of JSON, in both directions. */
package dev.thimble.agent.summary.json;
