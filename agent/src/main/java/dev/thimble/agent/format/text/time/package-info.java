/** Finds the columns that tell the time, and reads it from a row. */
package dev.thimble.agent.format.text.time;
