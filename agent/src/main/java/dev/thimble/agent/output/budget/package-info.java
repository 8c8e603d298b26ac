/** Keeps an output within a data plan: what may be spent, and how windows are made to fit that. */
package dev.thimble.agent.output.budget;
