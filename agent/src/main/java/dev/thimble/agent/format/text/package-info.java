/** Reads lines of text as records: it finds their layout, their columns and their times. */
package dev.thimble.agent.format.text;
