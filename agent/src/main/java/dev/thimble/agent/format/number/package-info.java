/** Reads numbers and dates from bytes, without allocating. */
package dev.thimble.agent.format.number;
