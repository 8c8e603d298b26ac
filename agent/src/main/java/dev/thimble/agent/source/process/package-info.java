/**
 * Other programs that a source reads from: starting them, reading them, and making sure they end.
 */
package dev.thimble.agent.source.process;
