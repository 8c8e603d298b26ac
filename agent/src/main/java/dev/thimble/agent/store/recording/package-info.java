/** Records a run's events and random bits, and plays them back. */
package dev.thimble.agent.store.recording;
