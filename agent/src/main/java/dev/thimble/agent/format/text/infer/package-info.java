/** Guesses a layout from the first records, and checks the guess. */
package dev.thimble.agent.format.text.infer;
