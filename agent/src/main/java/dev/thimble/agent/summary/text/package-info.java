/** A result as text for a person. */
package dev.thimble.agent.summary.text;
