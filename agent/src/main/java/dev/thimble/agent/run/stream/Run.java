package dev.thimble.agent.run.stream;

import dev.thimble.agent.run.lifecycle.Shutdown;
import dev.thimble.agent.support.Clock;

/**
 * What all streams of one run share.
 *
 * @param device the board's name
 * @param folder tells its state folder from a copy; empty if it has none
 * @param clock its clocks
 * @param shutdown where a thread reports that it has ended or failed
 */
public record Run(String device, String folder, Clock clock, Shutdown shutdown) {}
