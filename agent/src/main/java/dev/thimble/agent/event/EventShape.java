package dev.thimble.agent.event;

/**
 * What a source's events carry, so that only those columns are allocated.
 *
 * @param packets whether they are packets, with addresses and ports
 * @param timed whether they can have times
 * @param valueName the value's column or key, or {@code length} for packets
 */
public record EventShape(boolean packets, boolean timed, String valueName) {}
