/**
 * Signals: WAV, raw frames and steady readings, cut into blocks that are measured. A frame is one
 * reading of each channel, and a block is one event.
 */
package dev.thimble.agent.format.signal;
