package dev.thimble.sim.cli;

import dev.thimble.agent.support.UsageException;

/** Checks the counts that flags give. */
final class Counts {
  private Counts() {}

  /** The count, which must be from 1 to {@code max}. */
  static int upTo(int max, String flag, long count) {
    if (count < 1 || count > max) {
      throw new UsageException(flag + " must be from 1 to " + max + ", not " + count);
    }
    return (int) count;
  }
}
