package dev.thimble.agent.summary;

import org.jspecify.annotations.Nullable;

/**
 * What is known exactly about a window.
 *
 * @param seen events offered to the sampler
 * @param skipped records with no usable value
 * @param dropped events lost before they were read
 * @param randomBits bits drawn in the window
 * @param stateBits bits that the sampler and its slots held
 * @param min the least value seen: a Long for distinct integers, else a Double; null if none
 * @param max the greatest
 */
public record Tally(
    long seen,
    long skipped,
    long dropped,
    long randomBits,
    long stateBits,
    @Nullable Number min,
    @Nullable Number max) {
  /** The tally with more records skipped and events dropped. */
  public Tally plusLosses(long moreSkipped, long moreDropped) {
    return new Tally(
        seen, skipped + moreSkipped, dropped + moreDropped, randomBits, stateBits, min, max);
  }
}
