/** Finds the fields of one record in place, for each way of writing them. */
package dev.thimble.agent.format.text.syntax;
